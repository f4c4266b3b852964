package dev.countersign.activities.notice;

/** Nothing can be sent on a channel for now. The message is safe for Temporal's history. */
public final class ChannelDown extends RuntimeException {
    private static final long serialVersionUID = 1L;

    ChannelDown(String message) {
        super(message);
    }

    /** Names the kind of the deepest cause, and none of its words. */
    static ChannelDown of(String sentence, Throwable failure) {
        Throwable cause = failure.getCause();
        return cause == null
                ? new ChannelDown(sentence + " (" + failure.getClass().getSimpleName() + ").")
                : of(sentence, cause);
    }
}
