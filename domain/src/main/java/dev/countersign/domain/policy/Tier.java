package dev.countersign.domain.policy;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One level of authority.
 *
 * @param rank 0 for the top tier, growing downwards
 * @param ceiling the permissions that its roles may hold
 */
public record Tier(
        String name,
        int rank,
        @Nullable Integer seats,
        Set<String> ceiling,
        @Nullable Integer perHour) {
    public boolean isAbove(Tier other) {
        return rank < other.rank;
    }
}
