package dev.countersign.domain.refusal;

/** Carries a refusal out of a decision. It is an answer, not a fault, so it has no stack trace. */
public final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient Refusal refusal;
    private boolean recorded;

    public Refused(Refusal refusal) {
        super(refusal.getClass().getSimpleName(), null, false, false);
        this.refusal = refusal;
    }

    public Refusal refusal() {
        return refusal;
    }

    /** True only the first time, so that a refusal passing through several layers leaves one event. */
    public boolean claimRecording() {
        boolean first = !recorded;
        recorded = true;
        return first;
    }
}
