package dev.countersign.cli.client;

import dev.countersign.cli.ExitCode;
import dev.countersign.cli.Failure;
import dev.countersign.cli.Printable;

/** No answer came from Countersign. */
final class Unreachable extends Failure {
    private static final long serialVersionUID = 1L;

    private final boolean mayHaveArrived;

    Unreachable(String message, boolean mayHaveArrived) {
        super(ExitCode.UNREACHABLE, Printable.line(message), null);
        this.mayHaveArrived = mayHaveArrived;
    }

    boolean mayHaveArrived() {
        return mayHaveArrived;
    }

    /** Adds what to do about a call whose fate is unknown. */
    Unreachable advising(String advice) {
        return mayHaveArrived ? new Unreachable(getMessage() + " " + advice, true) : this;
    }
}
