package dev.countersign.cli.audit;

import dev.countersign.cli.ExitCode;
import dev.countersign.cli.Failure;
import dev.countersign.cli.Shell;
import dev.countersign.domain.Limits;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
        name = "export",
        description = "Write the ledger to standard output, a line per event.",
        footer = "%nIt needs audit.all. 'countersign verify --file' checks the result with no server.")
final class ExportCommand implements Callable<Integer> {
    private final Shell shell;

    ExportCommand(Shell shell) {
        this.shell = shell;
    }

    @Override
    public Integer call() {
        LiveLog log = new LiveLog(shell);
        try (Counter counter = new Counter(shell, log.size())) {
            log.read(false, (line, stored) -> {
                shell.out().append(line.format()).append('\n');
                counter.accept(line.index() + 1);
                // Asking flushes, so it is done once a page.
                return line.index() % Limits.PAGE != 0 || !shell.out().checkError();
            });
        }
        if (shell.out().checkError()) {
            throw Failure.refused("The export is incomplete: standard output was closed, or its disk is full.");
        }
        if (log.unsealed() > 0) {
            shell.err().println(VerdictText.unsealed(log.unsealed()));
        }
        return ExitCode.DONE;
    }
}
