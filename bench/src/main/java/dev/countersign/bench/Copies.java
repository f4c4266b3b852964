package dev.countersign.bench;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Fills the ledger by copying its finished requests into the past, with their items and events. Making a million
 * through Temporal would take most of a day. The copies are fit for reading pages only: their digests are wrong, and
 * they are not sealed.
 */
final class Copies {
    /** An ID's first six digits count periods of this length, so each copy goes one period further back. */
    private static final String PERIOD = "interval '16777216 milliseconds'";

    private final Rig rig;
    private final int copies;
    private final List<String> periods;

    Copies(Rig rig, int copies) {
        this.rig = rig;
        this.copies = copies;
        this.periods = rig.ledger()
                .sql("select distinct substr(id, 5, 6) from events")
                .query((row, number) -> row.getString(1))
                .list();
    }

    void make() {
        rig.ledger().sql("update seal set unseen = '{}'").update();
        rig.ledger()
                .sql("create table originals as select id from requests where not open")
                .update();
        CompletableFuture<Void> events = CompletableFuture.runAsync(this::copyEvents);
        String request = renamed("request_id");
        copy(
                "requests",
                "id",
                "id",
                Map.of("id", renamed("id"), "terms", renamed("terms"), "submitted_at", earlier("submitted_at")));
        copy("items", "request_id", "request_id", Map.of("request_id", request));
        copy("outcomes", "request_id", "request_id", Map.of("request_id", request));
        copy("changes", "request_id", "event_id", Map.of("request_id", request, "event_id", renamed("event_id")));
        events.join();
        rig.ledger().sql("drop table originals").update();
    }

    private void copyEvents() {
        copy(
                "events",
                "request_id",
                "seq",
                Map.of(
                        "id", renamed("id"),
                        "at", earlier("at"),
                        "object", renamed("object"),
                        "request_id", renamed("request_id"),
                        "record", "convert_to(" + renamed("convert_from(record, 'UTF8')") + ", 'UTF8')"));
    }

    private void copy(String table, String request, String order, Map<String, String> changed) {
        List<String> columns = rig.ledger()
                .sql(
                        "select column_name from information_schema.columns where table_schema = current_schema and table_name = ? and is_identity = 'NO'")
                .param(table)
                .query((row, number) -> row.getString(1))
                .list();
        String statement = """
                with source as materialized (select * from %s where %s in (select id from originals) order by %s)
                insert into %s (%s)
                select %s
                from (select back, lpad(to_hex((extract(epoch from now()) * 1000)::bigint / 16777216 - back), 6, '0') as prefix
                      from generate_series(? + 1, 2, -1) back offset 0) copy,
                     lateral (select * from source where back > 0 offset 0) source
                """.formatted(
                        table,
                        request,
                        order,
                        table,
                        String.join(", ", columns),
                        columns.stream()
                                .map(column -> changed.getOrDefault(column, column))
                                .collect(joining(", ")));
        rig.ledger().sql(statement).param(copies).update();
    }

    private String renamed(String text) {
        String renamed = text;
        for (String period : periods) {
            for (String kind : List.of("req_", "evt_")) {
                renamed = "replace(%s, '%s%s', '%2$s' || prefix)".formatted(renamed, kind, period);
            }
        }
        return renamed;
    }

    private static String earlier(String time) {
        return time + " - back * " + PERIOD;
    }
}
