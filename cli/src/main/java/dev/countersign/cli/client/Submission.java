package dev.countersign.cli.client;

import dev.countersign.cli.UserFiles;
import dev.countersign.domain.Limits;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A request ready to be sent, as many times as it takes. */
record Submission(Map<String, String> parameters, String type, BodyPublisher body) {
    /** With no keys there is one item that has none, as an insert needs. */
    static Submission ofKeys(
            String action, String reason, List<String> keys, Map<String, String> input, boolean override) {
        ObjectNode values = Json.object();
        input.forEach(values::put);
        ObjectNode request =
                Json.object().put("action", action).put("reason", reason).put("override", override);
        ArrayNode items = request.putArray("items");
        keys.forEach(key -> items.addObject().put("key", key).set("input", values));
        if (keys.isEmpty()) {
            items.addObject().set("input", values);
        }
        return new Submission(Map.of(), "application/json", BodyPublishers.ofByteArray(Json.bytes(request)));
    }

    /** The bytes go untouched and with no charset: the server works out the encoding and the separator. */
    static Submission ofCsv(String action, String reason, Path file, boolean override) {
        Map<String, String> parameters = new TreeMap<>(Map.of("action", action, "reason", reason));
        if (override) {
            parameters.put("override", "true");
        }
        try {
            BodyPublisher body = Files.isRegularFile(file) && Files.isReadable(file)
                    ? BodyPublishers.ofFile(file)
                    // A pipe can be read only once, and a retry needs the bytes again.
                    : BodyPublishers.ofByteArray(UserFiles.read(file, Limits.BODY_BYTES));
            UserFiles.checkSize(file, body.contentLength(), Limits.BODY_BYTES);
            return new Submission(parameters, "text/csv", body);
        } catch (IOException failure) {
            throw UserFiles.unreadable(file, failure);
        }
    }
}
