import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DSYNC;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Base64;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** An HTTP target that checks each call's signature and acts on it once. Its work is to add a line to a file. */
public final class Receiver {
    private static final int MOST_BYTES = 1 << 20;
    private static final long MOST_SECONDS_OFF = 300;

    private final SecretKeySpec key;
    private final Path journal;
    private final Set<String> done = new HashSet<>();

    private Receiver(String secret, Path journal) throws IOException {
        this.key = new SecretKeySpec(Base64.getDecoder().decode(secret.replaceFirst("^whsec_", "")), "HmacSHA256");
        this.journal = journal;
        if (Files.exists(journal)) {
            Files.readAllLines(journal).forEach(line -> done.add(line.split(" ", 2)[0]));
        }
    }

    public static void main(String[] arguments) throws IOException {
        String secret = System.getenv().getOrDefault("WEBHOOK_SECRET", "");
        if (secret.isBlank()) {
            System.err.println("Usage: WEBHOOK_SECRET=whsec_... java Receiver.java [PORT [FILE]]");
            System.exit(2);
        }
        int port = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 9090;
        Receiver receiver = new Receiver(secret, Path.of(arguments.length > 1 ? arguments[1] : "calls.log"));

        // This server handles one call at a time, so a retry cannot overtake the call that it repeats.
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(receiver.receive(exchange), -1);
            }
        });
        server.start();
        System.out.println("Listening on http://localhost:" + server.getAddress().getPort());
    }

    private int receive(HttpExchange call) throws IOException {
        if (!call.getRequestMethod().equals("POST")) {
            return 405;
        }
        byte[] body = call.getRequestBody().readNBytes(MOST_BYTES + 1);
        if (body.length > MOST_BYTES) {
            return 413;
        }
        String id = header(call, "webhook-id");
        String timestamp = header(call, "webhook-timestamp");
        if (!isRecent(timestamp) || !isSigned(id, timestamp, body, header(call, "webhook-signature"))) {
            return 401;
        }
        if (!done.contains(id)) {
            // One write both does the work and records its ID. In a real service, use one transaction.
            String line = id + " " + call.getRequestURI() + " " + new String(body, UTF_8) + "\n";
            Files.writeString(journal, line, CREATE, APPEND, DSYNC);
            done.add(id);
        }
        return 204;
    }

    private static boolean isRecent(String timestamp) {
        return timestamp.matches("\\d{1,12}")
                && Math.abs(Instant.now().getEpochSecond() - Long.parseLong(timestamp)) <= MOST_SECONDS_OFF;
    }

    private boolean isSigned(String id, String timestamp, byte[] body, String signatures) {
        try {
            Mac mac = Mac.getInstance(key.getAlgorithm());
            mac.init(key);
            mac.update((id + "." + timestamp + ".").getBytes(UTF_8));
            byte[] expected = ("v1," + Base64.getEncoder().encodeToString(mac.doFinal(body))).getBytes(UTF_8);
            return Stream.of(signatures.split(" "))
                    .anyMatch(signature -> MessageDigest.isEqual(expected, signature.getBytes(UTF_8)));
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static String header(HttpExchange call, String name) {
        String value = call.getRequestHeaders().getFirst(name);
        return value == null ? "" : value;
    }
}
