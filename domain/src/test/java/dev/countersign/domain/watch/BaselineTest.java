package dev.countersign.domain.watch;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class BaselineTest {
    @Test
    void theSpreadIsTheScaledMedianAbsoluteDeviationOfTheActiveHours() {
        assertThat(Baseline.of(hours(600, 0, 10, 10, 10, 20, 10, 30))).contains(new Baseline(20, 10 * 1.4826));
    }

    @Test
    void aFewWildHoursDoNotMoveIt() {
        assertThat(Baseline.of(hours(10, 10, 10, 20, 10, 30, 3, 100_000))).contains(new Baseline(20, 10 * 1.4826));
    }

    @Test
    void hoursThatAreAllAlikeStillLeaveRoomForChance() {
        assertThat(Baseline.of(hours(20, 1))).contains(new Baseline(1, 3));
        assertThat(Baseline.of(hours(20, 400))).contains(new Baseline(400, 20));
    }

    @Test
    void aNewcomerHasNone() {
        assertThat(Baseline.of(hours(653, 0, 19, 5))).isEmpty();
    }

    @Test
    void onlyAnHourAboveTheUsualScores() {
        Baseline usual = new Baseline(10, 4);

        assertThat(usual.score(34)).isEqualTo(6);
        assertThat(usual.countAt(6)).isEqualTo(34);
        assertThat(usual.score(1)).isZero();
    }

    @Test
    void theHourUnderTestIsNeverPartOfItsOwnHistory() {
        assertThat(Baseline.historyEnd(Instant.parse("2026-01-05T09:59:59Z"))).isEqualTo("2026-01-05T08:00:00Z");
        assertThat(Baseline.historyEnd(Instant.parse("2026-01-05T10:00:00Z"))).isEqualTo("2026-01-05T09:00:00Z");
    }

    /** So many hours with this count, then so many with that one. */
    private static List<Long> hours(int... pairs) {
        List<Long> hours = new ArrayList<>();
        for (int index = 0; index < pairs.length; index += 2) {
            hours.addAll(Collections.nCopies(pairs[index], (long) pairs[index + 1]));
        }
        return hours;
    }
}
