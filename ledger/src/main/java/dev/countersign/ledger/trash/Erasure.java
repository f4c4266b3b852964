package dev.countersign.ledger.trash;

import dev.countersign.domain.id.RequestId;
import dev.countersign.domain.id.RowId;
import dev.countersign.domain.request.Cursor;
import dev.countersign.ledger.request.Layout;
import dev.countersign.ledger.store.Json;
import dev.countersign.ledger.store.Sql;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Removes a purged row's values from the ledger. Its events stay, and so do the hashes of what was erased. */
@Component
public final class Erasure {
    private static final String ITEMS_OF_ROWS = """
            select request_id, position from items where object = any(:rows)
            union select request_id, position from items where other_objects && :rows::text[] and other_objects is not null
            union select changes.request_id, position from events join changes on event_id = events.id where events.object = any(:rows)
            """;

    private final JdbcClient sql;

    Erasure(JdbcClient sql) {
        this.sql = sql;
    }

    /** Every batch whose receipt may hold these rows' values. */
    public Set<String> batchesHolding(Collection<RowId> rows) {
        Set<String> batches = new HashSet<>();
        sql.sql("select request_id, layout, array_agg(position) as positions from (" + ITEMS_OF_ROWS + ") touched"
                        + " join requests on id = request_id group by 1, 2")
                .param("rows", Sql.texts(rows))
                .query(row -> {
                    RequestId request = new RequestId(row.getString("request_id"));
                    Layout layout = Json.read(row.getString("layout"), Layout.class);
                    for (Integer position :
                            (Integer[]) row.getArray("positions").getArray()) {
                        for (int step = 0; step < layout.targets().size(); step++) {
                            batches.add(new Cursor(position / layout.batchSize(), step, false).batchId(request));
                            batches.add(new Cursor(position / layout.batchSize(), step, true).batchId(request));
                        }
                    }
                });
        return batches;
    }

    /** An open request of several items keeps its totals, which its conditions may still read. */
    void erase(Collection<RowId> rows) {
        if (rows.isEmpty()) {
            return;
        }
        sql.sql("with touched as (" + ITEMS_OF_ROWS + """
                ),
                erased_items as (
                  update items set salt = null, body = null where (request_id, position) in (select * from touched)),
                erased_details as (
                  update outcomes set detail = null where detail is not null and (request_id, position) in (select * from touched)),
                erased_totals as (
                  update requests set totals = null, fingerprint = null
                  where id in (select request_id from touched) and (item_count = 1 or not open))
                update changes set salt = null, effect = null where event_id in (select id from events where object = any(:rows))
                """)
                .param("rows", Sql.texts(rows))
                .update();
    }
}
