package dev.countersign.cli.client;

import dev.countersign.cli.ExitCode;
import dev.countersign.cli.Printable;
import dev.countersign.cli.Shell;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What every client command shares: {@code --json}, and how results and refusals are printed. */
abstract class ClientCommand implements Callable<Integer> {
    final Shell shell;

    @Option(names = "--json", order = 100, description = "Print the server's JSON in place of a table.")
    boolean json;

    ClientCommand(Shell shell) {
        this.shell = shell;
    }

    /** Returns the exit code. */
    abstract int run();

    @Override
    public final Integer call() {
        try {
            return run();
        } catch (Problem problem) {
            if (json) {
                shell.out().println(problem.json());
            }
            throw problem;
        }
    }

    final void print(JsonNode result, Function<JsonNode, String> forPeople) {
        shell.out()
                .append(json ? Json.pretty(result) + "\n" : forPeople.apply(result))
                .flush();
    }

    /** One line on what was done and where that leaves the request. */
    final int confirm(String done, ObjectNode request) {
        print(
                request,
                result -> Printable.line(done + " " + Json.text(result, "id")) + ". Now "
                        + new Standing(result).summary() + ".\n");
        return ExitCode.DONE;
    }
}
