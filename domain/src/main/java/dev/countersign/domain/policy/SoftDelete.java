package dev.countersign.domain.policy;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a resource's rows are marked deleted, and what becomes of them.
 *
 * @param value the mark; null for a timestamp column (the time of deleting) or a boolean one (true)
 * @param keep true when the rows are never purged
 */
public record SoftDelete(String column, @Nullable String value, Duration grace, boolean keep, boolean cascade) {
    public static final Duration DEFAULT_GRACE = Duration.ofDays(7);
}
