package dev.countersign.web.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class ReadingApiTest extends ApiFixture {
    private static final String ODD_KEY = "a/b;c%d é?";

    @Test
    void meTellsWhatTheRolesGiveAndWhatTheTokenMayUse() {
        Reply me = scoped("finance1", "view.customer").get("/me").is(200);

        assertThat(List.of(me.text("/email"), me.text("/tier"), me.text("/status")))
                .containsExactly("finance1@example.org", "domain", "active");
        assertThat(me.texts("/permissions")).containsExactly("customer.credit", "view.customer");
        assertThat(me.texts("/scopes")).containsExactly("view.customer");
    }

    @Test
    void actionsAreThoseThatTheCallerMayAskFor() {
        Reply actions = as("support").get("/actions");

        assertThat(actions.each("/data", "/name")).containsExactly("customer.credit");
        assertThat(actions.at("/data/0/escalates").booleanValue()).isTrue();
        assertThat(actions.text("/data/0/input/amount/type")).isEqualTo("decimal");
        assertThat(scoped("merchant", "restore").get("/actions").each("/data", "/name"))
                .containsExactly("restore");
    }

    @Test
    void adminsAreSeenByThoseWhoOverseeThem() {
        assertThat(as("auditor").get("/admins").at("/data"))
                .hasSameSizeAs(APP.authority().admins());
        Reply own = as("finance1").get("/admins");
        assertThat(own.each("/data", "/email")).containsExactly("finance1@example.org", "robot@example.org");
        assertThat(own.text("/data/1/owner")).isEqualTo("finance1@example.org");
        assertThat(own.texts("/data/0/roles")).containsExactly("finance-admin");
    }

    @Test
    void aRowKeepsItsTypesAndItsDigitsWhateverItsKey() {
        Reply row =
                as("super1").get("/records/coupon/" + Client.encoded(ODD_KEY)).is(200);

        assertThat(row.text("/xid")).isEqualTo("coupon:" + ODD_KEY);
        assertThat(row.response().body()).contains("""
                {"uses":3,"budget":"9007199254740993","live":true,"ends":"2030-01-02T02:04:05Z","terms":{"rate":0.10}}""");
    }

    @Test
    void recordsAreSearched() {
        assertThat(as("support").get("/records/customer?q=customer42%40").each("/data", "/key"))
                .containsExactly("42");
        as("support").get("/records/customer/0").refused(404, "not_found");
        as("support").get("/records/nothing").refused(404, "not_found");
    }

    @Test
    void aNoteJoinsTheLineageOfAnyKey() {
        String lineage = "/lineage/" + Client.encoded("coupon:" + ODD_KEY);

        Reply note = as("super1")
                .post(lineage + "/notes", Map.of("note", "Looks odd"))
                .is(201);

        assertThat(note.text("/parent")).isEqualTo("coupon:" + ODD_KEY);
        assertThat(as("auditor").get(lineage).at("/data")).containsExactly(note.at(""));
    }

    @Test
    void p6ADeletedRowIsInTheTrashUntilItIsRestored() {
        String xid = "customer:" + customer();
        Reply deletion = delete(xid);

        assertThat(as("support").get("/trash?resource=customer").each("/data", "/xid"))
                .contains(xid);
        assertThat(as("operator").get("/trash").at("/data")).isEmpty();
        run(as("merchant").ask("restore", xid).is(201));

        assertThat(as("support").get("/trash").each("/data", "/xid")).doesNotContain(xid);
        Reply lineage = as("support").get("/lineage/" + xid);
        assertThat(lineage.each("/data", "/type")).containsExactly("deleted", "undeleted");
        assertThat(lineage.text("/data/1/compensates")).isEqualTo(lineage.text("/data/0/self"));
        assertThat(lineage.texts("/cross_links")).contains(deletion.text("/id"));
    }

    @Test
    void aPurgedCustomersLineageRemainsWithoutTheirValues() {
        int key = customer();
        Reply deletion = delete("customer:" + key);
        APP.clock().advance(Duration.ofDays(7));

        WEB.driver().purge(view(deletion));

        assertThat(as("support").get("/lineage/customer:" + key).each("/data", "/type"))
                .containsExactly("deleted", "purged");
        Reply items = as("merchant").get(deletion.path() + "/items");
        assertThat(items.at("/data/0/erased").booleanValue()).isTrue();
        assertThat(items.response().body()).doesNotContain("Customer " + key, "@example.org");
    }

    private static Reply delete(String xid) {
        Reply deletion = as("merchant")
                .ask("customer.delete", xid.substring("customer:".length()))
                .is(201);
        run(deletion);
        return deletion;
    }

    @Test
    void eventsAreFilteredByAdminTypeAndTime() {
        Instant start = APP.clock().instant().minusSeconds(1);
        Reply request = credit("finance1");
        as("finance2").approve(request);
        String from = "/events?from=" + start.atOffset(ZoneOffset.ofHours(2));

        assertThat(as("auditor")
                        .get(from + "&admin=finance2@example.org&type=voted")
                        .each("/data", "/request"))
                .containsExactly(request.text("/id"));
        assertThat(as("auditor").get(from + "&object=" + request.text("/id")).each("/data", "/type"))
                .containsExactly("requested", "voted", "approved");
        assertThat(as("auditor").get(from + "&to=" + start).at("/data")).isEmpty();
    }

    @Test
    void anAlertIsListedAndDismissedWithANote() {
        String admin = spare();
        as(admin).ask("customer.delete", customers(10)).is(201);
        Reply alerts = as("auditor").get("/alerts?open=true");
        String id = alerts.text("/data/0/id");
        assertThat(alerts.text("/data/0/admin")).isEqualTo(admin + "@example.org");

        Reply dismissed = as("auditor")
                .post("/alerts/" + id + "/dismiss", Map.of("note", "Planned"))
                .is(200);

        assertThat(dismissed.text("/dismissed_by")).isEqualTo("auditor@example.org");
        assertThat(as("auditor").get("/alerts?open=true").each("/data", "/id")).doesNotContain(id);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/requests?requester=finance2@example.org&",
                "/admins?",
                "/actions?",
                "/records/coupon?",
                "/events?type=requested&admin=finance2@example.org&"
            })
    void followingCursorsGivesEveryEntryOnce(String list) {
        credit("finance2");
        credit("finance2");
        List<JsonNode> entries = new ArrayList<>();
        String cursor = "";
        do {
            Reply page = as("super1").get(list + "limit=1&cursor=" + cursor).is(200);
            page.at("/data").forEach(entries::add);
            cursor = page.at("/next").stringValue();
        } while (cursor != null);

        assertThat(entries)
                .hasSizeGreaterThan(1)
                .containsExactlyElementsOf(as("super1").get(list + "limit=1000").at("/data"));
    }
}
