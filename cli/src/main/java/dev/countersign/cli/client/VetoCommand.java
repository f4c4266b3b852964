package dev.countersign.cli.client;

import dev.countersign.cli.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "veto", description = "Stop a request during its time-lock.")
final class VetoCommand extends ClientCommand {
    @Parameters(paramLabel = "ID", description = "The request.")
    String id = "";

    @Option(names = "--comment", required = true, paramLabel = "TEXT", description = "Why; the requester reads it.")
    String comment = "";

    VetoCommand(Shell shell) {
        super(shell);
    }

    @Override
    int run() {
        return confirm("You vetoed", new Requests(shell).act(id, "veto", comment));
    }
}
