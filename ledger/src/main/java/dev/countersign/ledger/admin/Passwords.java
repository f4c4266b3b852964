package dev.countersign.ledger.admin;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Caller;
import dev.countersign.domain.event.Event;
import dev.countersign.domain.event.EventType;
import dev.countersign.domain.id.AdminId;
import dev.countersign.domain.refusal.Refusal;
import dev.countersign.ledger.transaction.Transactions;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Keeps password hashes. Making and checking them is the inbox's job. */
@Component
public final class Passwords {
    private final Transactions transactions;
    private final JdbcClient sql;

    Passwords(Transactions transactions, JdbcClient sql) {
        this.transactions = transactions;
        this.sql = sql;
    }

    public Optional<String> hashOf(AdminId admin) {
        return sql.sql("select password_hash from admins where id = ? and password_hash is not null")
                .param(admin.value())
                .query(String.class)
                .optional();
    }

    public void change(Caller caller, String passwordHash) {
        transactions.deciding(transaction -> {
            Admin admin = transaction.authority().signedIn(caller);
            if (!caller.isSession()) {
                throw new Refusal.NeedsSession().refused();
            }
            sql.sql("update admins set password_hash = ? where id = ?")
                    .params(passwordHash, admin.id().value())
                    .update();
            return transaction.add(
                    Event.of(EventType.PASSWORD_CHANGED, admin.id(), Event.Actor.of(admin.id()), Event.Cause.NONE));
        });
    }
}
