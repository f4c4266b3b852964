package dev.countersign.ledger.request;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.domain.admin.Sight;
import dev.countersign.domain.id.RequestId;
import dev.countersign.ledger.store.Paging;
import dev.countersign.ledger.store.Sql;
import dev.countersign.ledger.store.Where;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Finds the newest requests of someone who may see only some. It merges one short index walk for each requester, tier
 * and audience in their sight. Given a plain "or", the planner walks every request for a person who may see few.
 */
final class NewestInSight {
    /** Sorts after every ID. */
    private static final String NO_CURSOR = RequestId.PREFIX + "z";

    /** There are few distinct audiences, so they are found by skipping through their index. */
    private static final String MERGED = """
        with recursive audiences (value) as (
          (select audience from requests order by 1 limit 1)
          union all
          select (select audience from requests where audience > value order by 1 limit 1) from audiences where value is not null)
        select * from requests where id = any(array(%s union %s union %s order by id desc limit ?)) order by id desc
        """;

    /** A range rather than "=", so that only the index on the column and the ID gives this order. */
    private static final String WALK = """
        select id from (%1$s) seen (value), lateral (
          select id from requests where %2$s >= value and (%2$s, id) < (value, ?) and %3$s
          order by %2$s desc, id desc limit ?) newest
        """;

    private NewestInSight() {}

    static JdbcClient.StatementSpec query(JdbcClient sql, Sight sight, Where where, Paging paging) {
        JdbcClient.StatementSpec query = sql.sql(MERGED.formatted(
                WALK.formatted("select unnest(?::text[])", "requester", where.text()),
                WALK.formatted("select unnest(?::text[])", "tier", where.text()),
                WALK.formatted("select value from audiences where value && ?::text[]", "audience", where.text())));
        for (List<?> seen : List.of(sight.own(), sight.tiers(), sight.pools())) {
            query = query.param(Sql.texts(seen))
                    .param(requireNonNullElse(paging.id(RequestId.PREFIX), NO_CURSOR))
                    .params(where.values())
                    .param(paging.limit() + 1);
        }
        return query.param(paging.limit() + 1);
    }
}
