package dev.countersign.activities;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.ledger.outbox.Unfinished;
import dev.countersign.ledger.outbox.Wake;
import dev.countersign.ledger.request.RequestView;
import dev.countersign.ledger.transaction.Transaction;
import dev.countersign.ledger.transaction.Transactions;
import dev.countersign.ledger.trash.Purges;
import java.time.Duration;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A process or a workflow that stops without dying must not hold anything up for good. */
class StallingTest extends InstallationTest {
    @Test
    void theDatabaseEndsATransactionThatStallsWhileHoldingTheGovernanceLock() {
        installStarter();
        Function<Transaction, String> limit = transaction -> app.ledger()
                .sql("show idle_in_transaction_session_timeout")
                .query(String.class)
                .single();

        assertThat(app.get(Transactions.class).deciding(limit)).isEqualTo("30s");
        assertThat(app.get(Transactions.class).governing(limit)).isEqualTo("30s");
    }

    @Test
    void p3APurgeThatWasClaimedAndThenForgottenIsOverdue() {
        installStarter();
        RequestView deletion = driver.run(app.submit("merchant", "customer.delete", 1));
        app.clock().advance(Duration.ofDays(8));
        app.get(Purges.class).claim(deletion.id()).orElseThrow();
        app.ledger().sql("delete from outbox").update();

        assertThat(app.get(Unfinished.class).overdue(app.clock().instant(), 10))
                .containsExactly(Wake.softDelete(deletion.id()));
    }
}
