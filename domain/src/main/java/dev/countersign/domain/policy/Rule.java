package dev.countersign.domain.policy;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * The approvals and the wait that a request needs. Each request keeps its own frozen copy.
 *
 * @param timeLock zero when there is none
 * @param veto tier or role names
 */
public record Rule(
        String name, List<Stage> stages, Duration expiresAfter, Duration timeLock, List<String> veto, boolean passkey) {
    public static final Duration DEFAULT_EXPIRY = Duration.ofHours(1);
    public static final Rule NONE = new Rule("none", List.of(), DEFAULT_EXPIRY, Duration.ZERO, List.of(), false);

    public boolean needsApproval() {
        return !stages.isEmpty();
    }

    public boolean hasTimeLock() {
        return !timeLock.isZero();
    }

    public Rule withFirstStage(Stage first) {
        List<Stage> all = Stream.concat(Stream.of(first), stages.stream()).toList();
        return new Rule(name, all, expiresAfter, timeLock, veto, passkey);
    }

    /** This rule, held for at least the other's time-lock and open to the other's veto. */
    public Rule waitingOut(Rule other) {
        Duration longer = timeLock.compareTo(other.timeLock) < 0 ? other.timeLock : timeLock;
        List<String> both =
                Stream.concat(veto.stream(), other.veto.stream()).distinct().toList();
        return new Rule(name, stages, expiresAfter, longer, both, passkey);
    }
}
