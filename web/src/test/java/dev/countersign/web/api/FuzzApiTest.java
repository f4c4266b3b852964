package dev.countersign.web.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.web.Mutations;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Whatever is sent, the answer is a success or a problem of the caller's: never a fault of ours. */
class FuzzApiTest extends ApiFixture {
    private static final List<String> BODIES = List.of("""
            {"action": "customer.credit", "reason": "R", "items": [{"key": 1, "input": {"amount": 1.5}}], "override": false}""", """
            {"action": "rollback", "reason": "R", "items": [{"key": "merchant@example.org", "input": {"from": "2026-01-01T00:00:00Z", "to": "2036-01-01T00:00:00Z"}}]}""", """
            {"action": "restore", "reason": "R", "items": [{"key": "customer:1"}]}""", """
            {"action": "admin.invite", "reason": "R", "items": [{"key": "new@example.org", "input": {"name": "N", "roles": ["support"]}}]}""");

    private final Mutations mutations = new Mutations(20261221);

    @Test
    void jsonBodies() {
        for (int round = 0; round < 400; round++) {
            String body = mutations.ofJson(mutations.oneOf(BODIES));
            check(body, as("super1").post("/requests?dry_run=true", body));
        }
    }

    @Test
    void votes() {
        Reply request = credit("finance1");
        for (int round = 0; round < 80; round++) {
            String body = mutations.ofJson(
                    "{\"decision\": \"reject\", \"digest\": \"" + request.text("/digest") + "\", \"comment\": \"C\"}");
            check(body, as("finance2").post(request.path() + "/votes", body));
        }
    }

    @Test
    void xidsAndOtherNamesInPaths() {
        String request = credit("finance1").text("/id");
        List<String> xids = List.of(
                "customer:1",
                "coupon:plain",
                "role:auditor@1",
                "permission:note@1",
                request,
                APP.admin("support").id().value(),
                APP.events("requested").get(0).self());
        for (int round = 0; round < 250; round++) {
            String route = mutations.oneOf(List.of(
                    "/lineage/", "/lineage/", "/requests/", "/records/", "/records/customer/", "/records/coupon/"));
            String path = route + Client.encoded(mutations.of(mutations.oneOf(xids)));
            check(path, as("super1").get(path));
        }
    }

    @Test
    void queryParametersAndCursors() {
        Reply request = as("finance1").move(credit("finance1"), "cancel");
        String id = request.text("/id");
        List<String> queries = List.of(
                "/requests?state=pending",
                "/requests?action=restore",
                "/requests?requester=super1@example.org",
                "/requests?q=Because",
                "/requests?cursor=" + id,
                "/requests?waiting_on=me&cursor=1800000000000000_" + id,
                request.path() + "?wait=30",
                request.path() + "/items?cursor=0",
                request.path() + "/items?outcome=applied",
                "/events?from=2026-01-01T00:00:00Z",
                "/events?to=2026-01-01T00:00:00.5+01:00",
                "/events?cursor=1",
                "/events?limit=5",
                "/events?type=voted",
                "/events?admin=a",
                "/events?request=" + id,
                "/events?object=customer:1",
                "/trash?resource=customer",
                "/trash?cursor=evt_0",
                "/alerts?open=true",
                "/alerts?cursor=alr_0",
                "/policy?version=1",
                "/admins?cursor=adm_0",
                "/records/customer?q=1",
                "/records/customer?cursor=kMTA",
                "/records/coupon?cursor=kcGxhaW4");
        for (int round = 0; round < 600; round++) {
            String query = mutations.oneOf(queries);
            int value = query.lastIndexOf('=') + 1;
            String path = query.substring(0, value) + Client.encoded(mutations.of(query.substring(value)));
            check(path, as("super1").get(path));
        }
    }

    private static void check(String sent, Reply reply) {
        assertThat(reply.status()).as(sent).isLessThan(500);
        // The server refuses a zero byte in a path before any of our code runs.
        if (reply.status() >= 400 && !sent.matches("/[^?]*%00.*")) {
            assertThat(reply.header("Content-Type")).as(sent).contains("problem+json");
            assertThat(reply.problem().text("/detail")).as(sent).doesNotContain("Exception");
        }
    }
}
