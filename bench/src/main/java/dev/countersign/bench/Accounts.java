package dev.countersign.bench;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.postgresql.PGConnection;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The table that every contender changes. */
final class Accounts {
    /** The one account whose changes are announced. */
    static final long WATCHED = 0;

    static final int OTHERS = 10_000;

    private final DataSource shop;
    private final JdbcClient sql;

    Accounts(DataSource shop) {
        this.shop = shop;
        this.sql = JdbcClient.create(shop);
    }

    long read(long account) {
        return sql.sql("select credit from accounts where id = ?")
                .param(account)
                .query(Long.class)
                .single();
    }

    void credit(long account) {
        sql.sql("update accounts set credit = credit + 1 where id = ?")
                .param(account)
                .update();
    }

    long total() {
        return sql.sql("select sum(credit) from accounts").query(Long.class).single();
    }

    /** From the start of the last vote to the commit of the watched account's change. */
    double millisUntilChanged(Runnable lastVote, int by) {
        long expected = read(WATCHED) + by;
        try (Connection connection = shop.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("listen watched");
            long start = System.nanoTime();
            lastVote.run();
            int heard = connection.unwrap(PGConnection.class).getNotifications(120_000).length;
            double millis = (System.nanoTime() - start) / 1e6;
            statement.execute("unlisten *");
            Checks.equal("Changes announced", heard, 1);
            Checks.equal("The watched account's credit", read(WATCHED), expected);
            return millis;
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
