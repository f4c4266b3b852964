package dev.countersign.domain.row;

import org.jspecify.annotations.Nullable;

/** A target cannot be used just now. The message says why, and holds no secret and no row value. */
public final class TargetUnavailable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String target;

    public TargetUnavailable(String target, String reason, @Nullable Throwable cause) {
        super(reason, cause);
        this.target = target;
    }

    public String target() {
        return target;
    }
}
