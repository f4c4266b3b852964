package dev.countersign.domain.governance;

import java.util.List;
import java.util.Locale;

/**
 * One way in which a policy differs from the one that it replaces.
 *
 * @param facts names, numbers, durations and lists of names, in the order that the kind's sentence takes them
 */
public record Difference(Kind kind, List<Object> facts) {
    /** Those up to {@link #LIMITS} let, or may let, something through that the old policy did not. */
    public enum Kind {
        GAINS,
        MAY_ASK,
        OTHER_TIER,
        FEWER_APPROVALS,
        WIDER_POOL,
        REQUESTER_COUNTS,
        FEWER_SITES,
        SHORTER_LOCK,
        VETO_LOST,
        NO_PASSKEY,
        OTHER_CONDITIONS,
        OTHER_STEPS,
        NEW_ACTION,
        NEW_OVERRIDE,
        OTHER_RESOURCE,
        LIMITS,
        LOSES,
        OTHER_RULE,
        RULE_EDITED,
        DROPPED_ACTION;

        public boolean loosens() {
            return compareTo(LIMITS) <= 0;
        }

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
