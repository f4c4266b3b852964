package dev.countersign.domain.policy;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads single values from text, for policies, inputs and rows alike. Text that is not such a value gives nothing. */
public final class Scalars {
    /** On either side of the point. It keeps {@code 1e999999999} from ever being written out. */
    public static final int DIGITS = 1_000;

    private static final Pattern NUMBER = Pattern.compile("[-+]?([0-9]++\\.?[0-9]*+|\\.[0-9]++)([eE][-+]?[0-9]{1,6})?");
    private static final Pattern DATE = Pattern.compile("(?!0000)[0-9]{4}-[0-9]{2}-[0-9]{2}");
    private static final Pattern EMAIL =
            Pattern.compile("[^@\\p{Z}\\p{C},;:<>()\"\\\\]+@[\\p{L}\\p{N}]([\\p{L}\\p{N}.-]*[\\p{L}\\p{N}])?");
    private static final int LONGEST_EMAIL = 254;
    private static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LAST = Instant.parse("9999-12-31T23:59:59.999999999Z");
    private static final DateTimeFormatter TIMESTAMP = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
            .parseLenient()
            .appendOffset("+HH:mm:ss", "Z")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private Scalars() {}

    public static Optional<BigDecimal> number(String text) {
        return text.length() <= 3 * DIGITS && NUMBER.matcher(text).matches()
                ? Optional.of(new BigDecimal(text)).filter(Scalars::isBounded)
                : Optional.empty();
    }

    public static boolean isBounded(BigDecimal number) {
        return number.scale() <= DIGITS && (long) number.precision() - number.scale() <= DIGITS;
    }

    public static boolean isWhole(BigDecimal number) {
        return number.scale() <= 0 || number.stripTrailingZeros().scale() <= 0;
    }

    /** PostgreSQL writes a boolean in full or as its first letter, depending on how it is asked. */
    public static Optional<Boolean> truth(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "t" -> Optional.of(true);
            case "false", "f" -> Optional.of(false);
            default -> Optional.empty();
        };
    }

    public static Optional<LocalDate> date(String text) {
        try {
            return DATE.matcher(text).matches() ? Optional.of(LocalDate.parse(text)) : Optional.empty();
        } catch (DateTimeParseException noSuchDay) {
            return Optional.empty();
        }
    }

    /** RFC 3339, or PostgreSQL's spelling of it. The offset is required: a time zone is never guessed. */
    public static Optional<Instant> timestamp(String text) {
        try {
            return Optional.of(OffsetDateTime.parse(text.replace(' ', 'T'), TIMESTAMP)
                            .toInstant())
                    .filter(instant -> !instant.isBefore(FIRST) && !instant.isAfter(LAST));
        } catch (DateTimeParseException notATimestamp) {
            return Optional.empty();
        }
    }

    /** A date or timestamp column's value. One without a time zone is read as UTC. */
    public static Optional<Instant> moment(String text) {
        return switch (text) {
            case "infinity" -> Optional.of(LAST);
            case "-infinity" -> Optional.of(FIRST);
            default ->
                date(text)
                        .map(day -> day.atStartOfDay(ZoneOffset.UTC).toInstant())
                        .or(() -> timestamp(text))
                        .or(() -> timestamp(text + "Z"));
        };
    }

    /** In lower case. */
    public static Optional<String> email(String text) {
        return text.length() <= LONGEST_EMAIL && EMAIL.matcher(text).matches()
                ? Optional.of(text.toLowerCase(Locale.ROOT))
                : Optional.empty();
    }
}
