package dev.countersign.domain.policy;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * So many approvals from a pool.
 *
 * @param from tier or role names
 * @param sites how many different sites the approvers must come from; 0 when it does not matter
 * @param escalate in order of delay
 */
public record Stage(int approvals, List<String> from, boolean requesterCounts, int sites, List<Escalation> escalate) {
    /** Widens the pool, {@code after} the start of the stage. */
    public record Escalation(Duration after, List<String> to) {}

    /** The tier and role names in the pool once so many escalation steps have happened. */
    public List<String> pool(int steps) {
        return Stream.concat(from.stream(), escalate.stream().limit(steps).flatMap(step -> step.to().stream()))
                .distinct()
                .toList();
    }

    public List<String> widestPool() {
        return pool(escalate.size());
    }
}
