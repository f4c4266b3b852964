package dev.countersign.ledger.trash;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.admin.Caller;
import dev.countersign.domain.admin.Sight;
import dev.countersign.domain.change.Change;
import dev.countersign.domain.id.AdminId;
import dev.countersign.domain.id.EventId;
import dev.countersign.domain.id.RequestId;
import dev.countersign.domain.id.RowId;
import dev.countersign.domain.policy.Permissions;
import dev.countersign.domain.undo.Deletion;
import dev.countersign.domain.undo.Effect;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.store.Json;
import dev.countersign.ledger.store.Page;
import dev.countersign.ledger.store.Paging;
import dev.countersign.ledger.store.Sql;
import dev.countersign.ledger.store.Where;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** Lists what is in the trash, as far as the caller may see it. */
@Component
public final class Trash {
    private final JdbcClient sql;
    private final Authorities authorities;

    Trash(JdbcClient sql, Authorities authorities) {
        this.sql = sql;
        this.authorities = authorities;
    }

    /**
     * One deleted row.
     *
     * @param purgeAt null if it is kept for ever
     * @param held whether its purge is waiting on a restore, a rollback, its deleter's suspension or a freeze
     * @param detail why it is blocked
     */
    public record Entry(
            EventId event,
            RowId row,
            String label,
            RequestId request,
            Admin deleter,
            Instant deletedAt,
            @Nullable Instant purgeAt,
            Deletion state,
            boolean held,
            @Nullable String detail) {}

    /** Newest first. */
    public Page<Entry> list(Caller caller, @Nullable String resource, Paging paging) {
        Authority authority = authorities.current();
        Where where = new Where()
                .and("state in ('trashed', 'blocked', 'kept')")
                .andIfGiven("resource = ?", resource)
                .andIfGiven("event_id < ?", paging.id(EventId.PREFIX));
        Sight sight = Sight.of(authority, caller);
        if (!sight.everything()) {
            List<String> viewable = authority.policy().resources().keySet().stream()
                    .filter(name -> authority.allows(caller, Permissions.view(name)))
                    .toList();
            where.and("resource = any(?) or deleter = any(?)", Sql.texts(viewable), Sql.texts(sight.own()));
        }
        List<Entry> rows = where.page(
                        sql,
                        "select deletions.*, (select effect from changes where event_id = deletions.event_id), "
                                + Purges.BEING_UNDONE
                                + " as being_undone from deletions where %s order by event_id desc limit ?",
                        paging)
                .query((row, number) -> entry(authority, row))
                .list();
        return Page.of(rows, paging, Entry::event);
    }

    private static Entry entry(Authority authority, ResultSet row) throws SQLException {
        RowId id = new RowId(row.getString("resource"), row.getString("key"));
        Admin deleter = authority.admin(new AdminId(row.getString("deleter")));
        Instant purgeAt = Sql.instantOrNull(row, "purge_at");
        return new Entry(
                new EventId(row.getString("event_id")),
                id,
                Optional.ofNullable(row.getString("effect"))
                        .map(json -> Json.read(json, Effect.class).change())
                        .map(Change::label)
                        .orElse(id.key()),
                new RequestId(row.getString("request_id")),
                deleter,
                Sql.instant(row, "deleted_at"),
                purgeAt,
                Deletion.of(row.getString("state")),
                purgeAt != null && (row.getBoolean("being_undone") || Purges.isHeld(authority, deleter)),
                row.getString("detail"));
    }
}
