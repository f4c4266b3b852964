package dev.countersign.ledger.undo;

import dev.countersign.domain.id.EventId;
import dev.countersign.domain.id.RequestId;
import dev.countersign.ledger.store.Sql;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** A change is claimed before it is undone, and the claim is kept if that succeeds. So none is undone twice. */
@Component
public final class Compensations {
    private final JdbcClient sql;

    Compensations(JdbcClient sql) {
        this.sql = sql;
    }

    /** Returns those of the changes that are now this request's to undo. Asking again is harmless. */
    public Set<EventId> claim(RequestId request, Collection<EventId> changes) {
        if (changes.isEmpty()) {
            return Set.of();
        }
        int claimed = sql.sql(
                        "insert into compensations (event_id, request_id) select id, ? from unnest(?::text[]) id order by id on conflict do nothing")
                .param(request.value())
                .param(Sql.texts(changes))
                .update();
        // Not Set.copyOf: consecutive IDs have neighbouring hash codes, which make its probing quadratic.
        return claimed == changes.size()
                ? new HashSet<>(changes)
                : sql.sql("select event_id from compensations where request_id = ? and event_id = any(?)")
                        .param(request.value())
                        .param(Sql.texts(changes))
                        .query((row, number) -> new EventId(row.getString("event_id")))
                        .set();
    }

    public void release(RequestId request, Collection<EventId> changes) {
        if (!changes.isEmpty()) {
            sql.sql("delete from compensations where request_id = ? and event_id = any(?)")
                    .param(request.value())
                    .param(Sql.texts(changes))
                    .update();
        }
    }
}
