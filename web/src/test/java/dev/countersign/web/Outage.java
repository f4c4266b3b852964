package dev.countersign.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.countersign.testing.Installation;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.awaitility.Awaitility;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Shuts the ledger's or the shop's database for the length of one call. */
public final class Outage {
    private Outage() {}

    /** The call must succeed before, and is repeated afterwards until it does again. */
    public static <T> T during(Installation app, String url, Supplier<T> call, Predicate<T> succeeded) {
        assertThat(call.get()).matches(succeeded);
        boolean ledger = url.equals(app.ledgerUrl());
        String name = (ledger ? app.ledger() : app.shop())
                .sql("select current_database()")
                .query(String.class)
                .single();
        JdbcClient other = ledger ? app.shop() : app.ledger();
        HikariDataSource pool = app.get(HikariDataSource.class);
        long patience = pool.getConnectionTimeout();
        pool.setConnectionTimeout(250);
        other.sql("alter database " + name + " allow_connections false").update();
        try {
            other.sql("select pg_terminate_backend(pid) from pg_stat_activity where datname = ?")
                    .param(name)
                    .query()
                    .listOfRows();
            return call.get();
        } finally {
            other.sql("alter database " + name + " allow_connections true").update();
            pool.setConnectionTimeout(patience);
            pool.getHikariPoolMXBean().softEvictConnections();
            Awaitility.await().until(call::get, succeeded);
        }
    }
}
