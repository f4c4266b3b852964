package dev.countersign.cli.client;

import static dev.countersign.cli.client.Json.text;

import tools.jackson.databind.JsonNode;

/** Requests, written for people. */
final class RequestText {
    private RequestText() {}

    /** With its items, if it carries any. */
    static String of(JsonNode request) {
        Standing standing = new Standing(request);
        String title = text(request, "title");
        String counts = standing.counts();
        Columns fields = new Columns()
                .field("Request", text(request, "id"))
                .field(
                        "Action",
                        title.isEmpty() ? text(request, "action") : title + " (" + text(request, "action") + ")")
                .field("State", standing.state())
                .field("Held up", text(request, "waiting_reason"))
                .field("Requester", text(request, "requester"))
                .field("Reason", text(request, "reason"))
                .field("Items", standing.total() + (counts.isEmpty() ? "" : " (" + counts + ")"));
        JsonNode stages = request.path("stages");
        for (int stage = 0; stage < stages.size(); stage++) {
            fields.field("Stage " + (stage + 1), Standing.approvals(stages.path(stage)));
        }
        fields.field("Expires", text(request, "expires_at"))
                .field("Unlocks", text(request, "unlocks_at"))
                .field("Digest", text(request, "digest"))
                .field("You can", Json.joined(request.path("allowed")))
                .field("Page", text(request, "url"));
        JsonNode items = request.path("items");
        return fields.render() + (items.isEmpty() ? "" : "\n" + ItemsText.of(items));
    }

    static String list(JsonNode requests) {
        Columns table = new Columns().row("ID", "ACTION", "ITEMS", "STATE", "APPROVALS", "REQUESTER", "REASON");
        for (JsonNode request : requests) {
            table.row(
                    text(request, "id"),
                    text(request, "action"),
                    text(request, "item_count"),
                    text(request, "state"),
                    new Standing(request).tally(),
                    text(request, "requester"),
                    text(request, "reason"));
        }
        return table.render();
    }
}
