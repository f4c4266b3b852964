package dev.countersign.cli.faults;

import java.util.List;

/** P6. */
final class UndoChecks {
    static final List<Check> ALL = List.of(
            new Check(
                    "P6 an undo restores the exact earlier value, and never over a later edit",
                    """
                    select undo.* from write undo join request on request.id = undo.request
                    left join event told on (told.request, told.key) = (undo.request, undo.key)
                    left join event origin on origin.id = told.record->>'compensates'
                    left join write done on (done.request, done.key) = (origin.request, undo.key) and done.kind <> 'purged'
                    where action in ('rollback', 'restore') and (case
                      when done.kind = 'deleted' then
                        undo.old->'deleted_at' = done.new->'deleted_at' and undo.new = undo.old || '{"deleted_at": null}'
                      when done.old->'name' <> done.new->'name' then
                        undo.old->'name' = done.new->'name' and undo.new = jsonb_set(undo.old, '{name}', done.old->'name')
                      else undo.new = undo.old || jsonb_build_object(
                        'credit', (undo.old->'credit')::bigint - (done.new->'credit')::bigint + (done.old->'credit')::bigint)
                      end) is not true
                    """,
                    "update write set old = jsonb_set(old, '{name}', '\"Later\"') where key = 2 and old->>'name' = 'First'"),
            new Check(
                    "P6 no change is undone twice",
                    """
                    select record->>'compensates' from event where type in ('reverted', 'undeleted') group by 1 having count(*) > 1
                    """,
                    "insert into event select * from event where type = 'reverted'"),
            new Check("P6 no row is both restored and purged", """
                    select key from write where kind = 'purged'
                    and (old->>'deleted_at' is null or key in (select key from write where kind = 'undeleted'))
                    """, "update write set key = 3 where kind = 'purged'"),
            new Check(
                    "P6 a request that has ended says what became of every item",
                    """
                    select id from request left join outcome on request = id
                    where state in ('applied', 'partly_applied', 'failed') group by id, state, item_count
                    having count(position) <> item_count or (state = 'applied') <> every(outcome = 'applied')
                    """,
                    "delete from outcome where outcome = 'conflict'"));

    private UndoChecks() {}
}
