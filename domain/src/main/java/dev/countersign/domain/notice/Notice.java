package dev.countersign.domain.notice;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something to be told, once.
 *
 * @param subject the X-ID of a request, an alert or an admin
 * @param occasion tells it from other notices of its kind about the same subject
 */
public record Notice(
        NoticeKind kind,
        String subject,
        String occasion,
        Instant at,
        @Nullable Instant deadline) {
    public static final Duration LONGEST_WARNING = Duration.ofDays(1);

    /** A warning comes when a quarter of the period is left, and at most a day ahead. */
    public static boolean isNear(Instant deadline, Duration period, Instant now) {
        Duration warning = Collections.min(List.of(period.dividedBy(4), LONGEST_WARNING));
        return now.isBefore(deadline) && !now.isBefore(deadline.minus(warning));
    }
}
