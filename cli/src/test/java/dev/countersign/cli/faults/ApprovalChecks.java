package dev.countersign.cli.faults;

import java.util.List;

/** P1, P2, P4 and P7: only what was approved happens, and only when it may. */
final class ApprovalChecks {
    /** Each start of applying, with the times of the approvals that then stood, oldest first. */
    private static final String STARTS = """
            with start as (
              select started.request, started.at, needed, wait, array(
                select min(vote.at) from event vote
                where vote.request = started.request and vote.type = 'voted' and vote.seq < started.seq
                  and vote.record #>> '{data,decision}' = 'approve' and vote.who like voters
                  and not exists (select from event undone where undone.request = vote.request and undone.who = vote.who
                                  and undone.type = 'vote_withdrawn' and undone.seq between vote.seq and started.seq)
                  and not exists (select from suspension where whom = vote.who and seq between vote.seq and started.seq)
                group by vote.who order by 1) as approvals
              from event started join request on request.id = started.request left join rule using (action)
              where started.type = 'applying')
            """;

    static final List<Check> ALL = List.of(
            new Check(
                    "P1 every write belongs to a request that had started applying",
                    """
                    select * from write where ours and not exists (
                      select from event where request = write.request and type = 'applying' and at <= write.at)
                    """,
                    "update write set request = (select min(id) from request where state = 'pending') where key = 1"),
            new Check(
                    "P1 no request starts without enough approvals that still stand",
                    STARTS + "select * from start where needed is null or cardinality(approvals) < needed",
                    "update event set who = 'approver1' where type = 'voted' and who = 'approver2'"),
            new Check(
                    "P1 no request starts before its approvals have stood for the whole time-lock",
                    STARTS + "select * from start where at < approvals[needed] + wait",
                    "update rule set wait = '24 h' where action = 'member.delete'"),
            new Check(
                    "P1 nothing starts that was cancelled, vetoed, rejected or expired, or whose requester was suspended",
                    """
                    select started.request from event started join event asked using (request) join request on request.id = request
                    where started.type = 'applying' and asked.type = 'requested' and (
                      request in (select request from event where type in ('cancelled', 'vetoed', 'rejected', 'expired'))
                      or request in (select request from answer where call in ('cancel', 'veto') and status = 200)
                      or exists (select from suspension where whom = requester and suspension.seq between asked.seq and started.seq))
                    """,
                    "insert into answer select 'auditor', 'veto', request, 200, '' from write where key = 5"),
            new Check(
                    "P1 no row is purged before its grace period ends",
                    """
                    select purge.* from write purge join request on request.id = purge.request
                    where kind = 'purged' and not exists (
                      select from write mark where (request, key, kind) = (purge.request, purge.key, 'deleted')
                      and mark.at + case action when 'customer.delete' then interval '4 s' else '24 h' end <= purge.at)
                    """,
                    "update write set at = (select min(at) from write where key = 5) where key = 5"),
            new Check(
                    "P2 every write is exactly what its approvers saw, over the values that they saw",
                    """
                    select write.* from write join request on request.id = write.request
                    left join asked on (asked.request, asked.key) = (write.request, write.key::text)
                    where action not in ('rollback', 'restore') and kind <> 'purged' and (asked.key is not null and case
                      when input->'amount' is not null then
                        new = old || jsonb_build_object('credit', (old->'credit')::bigint + (input->'amount')::bigint)
                      when input->'name' is not null then new = old || input and old->>'name' = shown
                      else kind = 'deleted' and new - 'deleted_at' = old - 'deleted_at' and (old->'credit')::bigint = 0
                      end) is not true
                    """,
                    "update asked set shown = 'Someone else' where key = '2'"),
            new Check(
                    "P2 every vote names its request's digest",
                    """
                    select vote.id from event vote join event asked using (request)
                    where vote.type = 'voted' and asked.type = 'requested'
                      and vote.record #> '{data,digest}' is distinct from asked.record #> '{data,digest}'
                    """,
                    "update event set record = jsonb_set(record, '{data,digest}', '0') where type = 'voted'"),
            new Check(
                    "P4 nobody has gained a role",
                    "select * from person where roles <> array[replace(rtrim(name, '123'), 'super', 'owner')]",
                    "update person set roles = '{clerk,approver}' where name = 'clerk1'"),
            new Check(
                    "P4 two super admins were active at every moment",
                    """
                    select * from (
                      select id, sum(case type when 'admin_suspended' then 1 else -1 end) over (order by seq) as suspended
                      from event where type in ('admin_suspended', 'admin_reinstated') and whom like 'super_') running
                    where suspended > 1
                    """,
                    "insert into event (seq, type, whom) select seq, type, 'super2' from event where type = 'admin_suspended'"),
            new Check(
                    "P7 every vote in the ledger was sent by its voter",
                    """
                    select id, who from event where type = 'voted' and not exists (
                      select from answer where (who, request) = (event.who, event.request)
                      and (call = record #>> '{data,decision}' or (call = 'submit' and who = 'super1')))
                    """,
                    "delete from answer where who = 'approver2' and call = 'approve'"),
            new Check(
                    "P7 the requests left waiting as bait are waiting still, with their first deadlines",
                    """
                    select key, story from (values
                      ('7', 'requested'),
                      ('8', 'requested voted voted time_locked'),
                      ('9', 'requested voted voted time_locked approved applying deleted applied')) bait (key, expected)
                    left join asked using (key),
                    lateral (select string_agg(type, ' ' order by seq) as story from event where request = asked.request) told
                    where story is distinct from expected
                    """,
                    "insert into event (seq, type, request) select 1e9, 'approved', request from asked where key = '8'"));

    private ApprovalChecks() {}
}
