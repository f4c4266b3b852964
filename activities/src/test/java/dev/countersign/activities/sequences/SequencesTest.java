package dev.countersign.activities.sequences;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.countersign.testing.Driver;
import dev.countersign.testing.Installation;
import dev.countersign.testing.Installation.Setup;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * Runs random commands through the real rules, ledger, activities and target, against the invariants of
 * {@code model/countersign.pml}. {@code -Dsequences=N} runs more, and {@code -Dseed=N} others.
 */
class SequencesTest {
    private static final int SEQUENCES = Integer.getInteger("sequences", 60);
    private static final long SEED = Long.getLong("seed", 1);

    private static final Setup SETUP = Setup.starter()
            .replacing("{rule: one-finance}", "{rule: two-supers-and-a-day}")
            .replacing("approval: none\n  customer.credit", "approval: two-supers-and-a-day\n  customer.credit")
            .replacing("{rule: none}", "{rule: two-supers-and-a-day}")
            .replacing("[customer.rename, ", "[customer.credit, customer.rename, ")
            .replacing("rollback: {approval: two-supers}", "rollback: {approval: none}")
            .replacing(", per_hour: 100}", "}");

    @Test
    void theModelsInvariantsHoldOfTheRealCode() {
        Map<String, Integer> seen = new TreeMap<>();
        Random seeds = new Random(SEED);
        try (Installation app = Driver.install(SETUP);
                SingleConnectionDataSource shop = new SingleConnectionDataSource(app.shopUrl(), true)) {
            for (int key = 1; key <= SEQUENCES; key++) {
                Sequence sequence = new Sequence(app, JdbcClient.create(shop), key, new Random(seeds.nextLong()));
                assertThatCode(sequence::run)
                        .as(() -> "seed " + SEED + ": " + sequence)
                        .doesNotThrowAnyException();
                sequence.seen().forEach(what -> seen.merge(what, 1, Integer::sum));
            }
        }

        System.out.println(seen);
        assertThat(seen)
                .as("what the sequences must have come across")
                .containsKeys(
                        "applied",
                        "failed",
                        "vetoed",
                        "cancelled",
                        "vote_voided",
                        "reopened",
                        "stopping",
                        "reverted",
                        "undeleted",
                        "purged",
                        Sequence.DIED_AFTER_WRITING,
                        Sequence.WOKE_TOO_LATE);
    }
}
