package dev.countersign.web.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.domain.Limits;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LimitsApiTest extends ApiFixture {
    @ParameterizedTest
    @ValueSource(strings = {"application/json", "text/csv"})
    void aBodyOverTheLimitIsRefusedBeforeAByteOfItIsSent(String type) throws IOException {
        try (Socket socket = new Socket(WEB.url().getHost(), WEB.url().getPort())) {
            socket.setSoTimeout(20_000);
            String head = """
                    POST /api/v1/requests HTTP/1.1\r
                    Host: localhost\r
                    Authorization: Bearer %s\r
                    Content-Type: %s\r
                    Content-Length: %d\r
                    Expect: 100-continue\r
                    \r
                    """.formatted(as("merchant").token(), type, Limits.BODY_BYTES + 1);
            socket.getOutputStream().write(head.getBytes(UTF_8));

            assertThat(new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine())
                    .startsWith("HTTP/1.1 413");
        }
    }

    @Test
    void aBodyOfUndeclaredLengthIsCutOffAtTheLimit() {
        byte[] mebibyte = " ".repeat(1 << 20).getBytes(UTF_8);
        HttpRequest.BodyPublisher chunks = HttpRequest.BodyPublishers.ofByteArrays(Collections.nCopies(65, mebibyte));

        Client.send(as("merchant")
                        .call("/requests")
                        .header("Content-Type", "application/json")
                        .POST(chunks))
                .refused(413, "too_large");
    }

    @Test
    void theItemPastTheLimitEndsTheReading() {
        String unfinished = "{\"items\": [" + "{\"key\": 1},".repeat(Limits.ITEMS + 1) + " not JSON";
        as("merchant").post("/requests", unfinished).refused(413, "too_large");
        as("merchant")
                .csv("action=customer.delete", "id\n" + "1\n".repeat(Limits.ITEMS + 1) + "\"")
                .refused(413, "too_large");
    }

    @Test
    void nestingIsLimitedEvenInAFieldThatIsSkipped() {
        as("merchant").post("/requests", nested(Limits.NESTING)).refused(422, "invalid_input");
        as("merchant").post("/requests", nested(Limits.NESTING + 1)).refused(413, "too_large");
    }

    private static String nested(int depth) {
        return "{\"extra\": " + "[".repeat(depth - 1) + "]".repeat(depth - 1) + "}";
    }

    @Test
    void aFloodOfTinyValuesIsTooLarge() {
        as("merchant")
                .post("/requests", "{\"extra\": [" + "0,".repeat(Limits.VALUES) + "0]}")
                .refused(413, "too_large");
    }

    @Test
    void aReasonMayHaveFourThousandCharactersOfAnyScriptEvenInTheQuery() {
        String path = "/requests?dry_run=true&action=customer.delete&reason=" + Client.encoded("語".repeat(Limits.TEXT));
        byte[] file = ("id\n" + customer()).getBytes(UTF_8);

        Client.send(as("merchant").posting(path, "text/csv", file)).is(200);
        Client.send(as("merchant").posting(path + "x", "text/csv", file)).refused(413, "too_large");
    }

    @Test
    void aPageHoldsFiftyUnlessAskedAndAThousandAtMost() {
        assertThat(as("merchant").get("/records/customer").at("/data")).hasSize(50);
        assertThat(as("merchant").get("/records/customer?limit=1000").at("/data"))
                .hasSize(1000);
        as("merchant").get("/records/customer?limit=1001").refused(422, "invalid_input");
    }
}
