package dev.countersign.bench;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;

/**
 * Fills the ledger by copying its finished requests into the past, with their items and events. Making a million
 * through Temporal would take most of a day. The copies are fit for reading pages only: their digests are wrong.
 */
final class Copies {
    /** An ID's first six digits count periods of this length, so each copy goes one period further back. */
    private static final String PERIOD = "interval '16777216 milliseconds'";

    private static final String REQUEST = renamed("request_id");

    private final Rig rig;

    Copies(Rig rig) {
        this.rig = rig;
    }

    void make(int copies) {
        rig.ledger()
                .sql("create table originals as select id from requests where not open")
                .update();
        copy(
                copies,
                "requests",
                "id",
                "id",
                Map.of("id", renamed("id"), "terms", renamed("terms"), "submitted_at", earlier("submitted_at")));
        copy(copies, "items", "request_id", "request_id", Map.of("request_id", REQUEST));
        copy(copies, "outcomes", "request_id", "request_id", Map.of("request_id", REQUEST));
        copy(
                copies,
                "changes",
                "request_id",
                "event_id",
                Map.of("request_id", REQUEST, "event_id", renamed("event_id")));
        copy(
                copies,
                "events",
                "request_id",
                "seq",
                Map.of(
                        "id", renamed("id"),
                        "at", earlier("at"),
                        "object", renamed("object"),
                        "request_id", REQUEST,
                        "record", "convert_to(" + renamed("convert_from(record, 'UTF8')") + ", 'UTF8')"));
        rig.ledger().sql("drop table originals").update();
    }

    private void copy(int copies, String table, String request, String order, Map<String, String> changed) {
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
                      from generate_series(? + 1, 2, -1) back) copy,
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

    private static String renamed(String text) {
        return "regexp_replace(" + text + ", '(req_|evt_)[0-9a-f]{6}', '\\1' || prefix, 'g')";
    }

    private static String earlier(String time) {
        return time + " - back * " + PERIOD;
    }
}
