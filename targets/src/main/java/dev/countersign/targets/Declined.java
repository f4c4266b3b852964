package dev.countersign.targets;

import static java.util.Objects.requireNonNull;

import dev.countersign.domain.plan.Outcome;

/** Some work cannot be done, and trying again would not help. */
final class Declined extends Exception {
    private static final long serialVersionUID = 1L;

    private final Outcome outcome;

    private Declined(Outcome outcome, String detail) {
        super(detail, null, false, false);
        this.outcome = outcome;
    }

    static Declined failure(String detail) {
        return new Declined(Outcome.FAILED, detail);
    }

    static Declined conflict(String detail) {
        return new Declined(Outcome.CONFLICT, detail);
    }

    Outcome outcome() {
        return outcome;
    }

    String detail() {
        return requireNonNull(getMessage());
    }
}
