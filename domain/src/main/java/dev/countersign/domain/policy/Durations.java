package dev.countersign.domain.policy;

import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as a policy writes them: {@code 90s}, {@code 15m}, {@code 24h}, {@code 7d}. */
public final class Durations {
    /** A century: any deadline that far ahead still fits PostgreSQL and Temporal. */
    public static final Duration LONGEST = Duration.ofDays(36_500);

    private static final Pattern FORM = Pattern.compile("([0-9]{1,10})([smhd])");

    private Durations() {}

    /** Empty unless the text is one whole number and one unit, and no longer than {@link #LONGEST}. */
    public static Optional<Duration> parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            return Optional.empty();
        }
        long amount = Long.parseLong(form.group(1));
        Duration duration = switch (form.group(2)) {
            case "s" -> Duration.ofSeconds(amount);
            case "m" -> Duration.ofMinutes(amount);
            case "h" -> Duration.ofHours(amount);
            default -> Duration.ofDays(amount);
        };
        return Optional.of(duration).filter(parsed -> parsed.compareTo(LONGEST) <= 0);
    }

    /** In the largest unit that loses no whole second, except that one day is {@code 24h}. */
    public static String format(Duration duration) {
        long seconds = duration.toSeconds();
        if (seconds == 0 || seconds % 60 != 0) {
            return seconds + "s";
        }
        if (duration.toMinutesPart() != 0) {
            return duration.toMinutes() + "m";
        }
        return duration.toHoursPart() != 0 || duration.toDays() == 1
                ? duration.toHours() + "h"
                : duration.toDays() + "d";
    }
}
