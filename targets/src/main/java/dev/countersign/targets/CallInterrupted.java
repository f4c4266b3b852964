package dev.countersign.targets;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A call did not get a final answer, and may be sent again with the same key. The message holds no values. */
public final class CallInterrupted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean mayHaveArrived;
    private final @Nullable Duration retryAfter;

    public CallInterrupted(String reason, boolean mayHaveArrived, @Nullable Duration retryAfter) {
        super(reason);
        this.mayHaveArrived = mayHaveArrived;
        this.retryAfter = retryAfter;
    }

    /** False only when it is certain that this attempt did nothing. It says nothing of earlier attempts. */
    public boolean mayHaveArrived() {
        return mayHaveArrived;
    }

    /** How long the service asked to be left alone. */
    public @Nullable Duration retryAfter() {
        return retryAfter;
    }
}
