package dev.countersign.domain.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource({"0s,PT0S", "90s,PT90S", "15m,PT15M", "90m,PT90M", "24h,PT24H", "36h,PT36H", "7d,P7D"})
    void aDurationIsANumberAndAUnit(String text, Duration duration) {
        assertThat(Durations.parse(text)).contains(duration);
        assertThat(Durations.format(duration)).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "15", "m", "-1h", "1.5h", "1h30m", "1M", "1 h", "1w", "36501d", "99999999999999999999d"})
    void anythingElseIsNotADuration(String text) {
        assertThat(Durations.parse(text)).isEmpty();
    }

    @Property(seed = "1")
    void whatIsFormattedParsesBack(@ForAll @LongRange(max = 36_500L * 86_400) long seconds) {
        assertThat(Durations.parse(Durations.format(Duration.ofSeconds(seconds))))
                .contains(Duration.ofSeconds(seconds));
    }

    @Property(seed = "2", tries = 5_000)
    void anyTextGivesABoundedDurationOrNothing(
            @ForAll @Chars({'0', '1', '9', 's', 'd', '-', '٣'}) @StringLength(max = 14) String text) {
        assertThat(Durations.parse(text).orElse(Duration.ZERO)).isBetween(Duration.ZERO, Durations.LONGEST);
    }
}
