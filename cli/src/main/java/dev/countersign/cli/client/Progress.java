package dev.countersign.cli.client;

import dev.countersign.cli.Printable;
import dev.countersign.cli.Shell;
import java.time.Duration;
import tools.jackson.databind.node.ObjectNode;

/** Waits for a request to settle. A terminal gets one line that is redrawn; a log gets a line for each change. */
final class Progress {
    private static final String CLEAR_LINE = "\r\033[K";
    /** A line that wraps cannot be redrawn. */
    private static final int WIDTH = 79;

    private final Shell shell;
    private String shown = "";

    Progress(Shell shell) {
        this.shell = shell;
    }

    ObjectNode follow(Requests requests, ObjectNode submitted) {
        String id = Json.text(submitted, "id");
        shell.err().println(Printable.line("Waiting for " + id + "  " + Json.text(submitted, "url")));
        ObjectNode request = submitted;
        try {
            while (!new Standing(request).settled()) {
                show(new Standing(request));
                request = requests.await(id, shell.interactive() ? 1 : 10);
                if (!new Standing(request).settled()) {
                    // A server that is shutting down answers at once.
                    Server.pause(Duration.ofMillis(100));
                }
            }
            return request;
        } catch (Unreachable failure) {
            throw new Unreachable(
                    failure.getMessage() + " The request stands: see 'countersign show " + id + "'.", true);
        } finally {
            if (shell.interactive()) {
                shell.err().append(CLEAR_LINE).flush();
            }
        }
    }

    void show(Standing standing) {
        String summary = standing.summary();
        if (shell.interactive()) {
            String line = standing.bar() + " " + summary;
            shell.err()
                    .append(CLEAR_LINE)
                    .append(line, 0, Math.min(WIDTH, line.length()))
                    .flush();
        } else if (!summary.equals(shown)) {
            shell.err().println(summary);
        }
        shown = summary;
    }
}
