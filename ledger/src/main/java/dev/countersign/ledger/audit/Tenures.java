package dev.countersign.ledger.audit;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.event.EventType;
import dev.countersign.ledger.event.Lineage;
import dev.countersign.ledger.seal.Records;
import dev.countersign.ledger.store.Json;
import dev.countersign.ledger.store.Sql;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Follows the events about admins, to tell who held which roles, and when. */
final class Tenures {
    private Tenures() {}

    /** A line for each stretch with the same roles and status that reaches into the period, newest first. */
    static List<Fact> within(JdbcClient sql, Evidence.Period period) {
        Map<String, Fact> running = new HashMap<>();
        List<Fact> all = new ArrayList<>();
        sql.sql("""
                        select record from events where at < ? and type in
                            ('admin_invited', 'admin_roles_set', 'admin_suspended', 'admin_reinstated', 'admin_removed')
                        order by seq
                        """).param(Sql.at(period.to())).query(row -> {
            Lineage event = Json.read(row.getBytes("record"), Lineage.class);
            Fact before = running.remove(event.object());
            if (before != null && event.at().isAfter(period.from())) {
                all.add(new Fact(
                        before.at(),
                        event.at(),
                        before.admin(),
                        before.what(),
                        null,
                        List.of(),
                        before.outcome(),
                        "",
                        before.xid()));
            }
            if (!event.type().equals(EventType.ADMIN_REMOVED.word())) {
                running.put(
                        event.object(),
                        new Fact(
                                event.at(),
                                null,
                                event.object(),
                                Records.fact(event, "roles"),
                                null,
                                List.of(),
                                status(event, before),
                                "",
                                event.self()));
            }
        });
        all.addAll(running.values());
        all.sort(Comparator.comparing(Fact::at).thenComparing(Fact::xid).reversed());
        return all;
    }

    private static String status(Lineage event, @Nullable Fact before) {
        if (event.type().equals(EventType.ADMIN_ROLES_SET.word()) && before != null) {
            return before.outcome();
        }
        return (event.type().equals(EventType.ADMIN_SUSPENDED.word()) ? Admin.Status.SUSPENDED : Admin.Status.ACTIVE)
                .word();
    }
}
