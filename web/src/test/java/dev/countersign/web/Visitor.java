package dev.countersign.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads pages and posts forms without a browser. It keeps cookies, and follows no redirect. */
final class Visitor {
    private static final Pattern CSRF = Pattern.compile("name=\"_csrf\" value=\"([^\"]+)\"");

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .build();
    private final URI server;
    private final List<String> headers;

    /** {@code headers} are names and values in turn, sent with every call. */
    Visitor(URI server, String... headers) {
        this.server = server;
        this.headers = List.of(headers);
    }

    Visitor as(String name) {
        assertThat(post("/demo/switch", "email", name + "@example.org").statusCode())
                .isEqualTo(303);
        return this;
    }

    HttpResponse<String> get(String path) {
        return send(HttpRequest.newBuilder(server.resolve(path)));
    }

    /** {@code fields} are names and values in turn. */
    HttpResponse<String> post(String path, String... fields) {
        Matcher token = CSRF.matcher(get("/sign-in?why=again").body());
        assertThat(token.find()).isTrue();
        return postAsIs(
                path,
                Stream.concat(Stream.of(fields), Stream.of("_csrf", token.group(1)))
                        .toArray(String[]::new));
    }

    HttpResponse<String> postAsIs(String path, String... fields) {
        String body = IntStream.range(0, fields.length / 2)
                .mapToObj(pair -> fields[2 * pair] + "=" + URLEncoder.encode(fields[2 * pair + 1], UTF_8))
                .collect(joining("&"));
        return send(HttpRequest.newBuilder(server.resolve(path))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    static String location(HttpResponse<String> reply) {
        return reply.headers().firstValue("Location").orElse("");
    }

    private HttpResponse<String> send(HttpRequest.Builder call) {
        for (int index = 0; index < headers.size(); index += 2) {
            call.header(headers.get(index), headers.get(index + 1));
        }
        return http.sendAsync(call.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }
}
