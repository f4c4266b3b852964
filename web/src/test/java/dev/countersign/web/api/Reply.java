package dev.countersign.web.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** An answer of the API. Fields are named by JSON pointers. */
record Reply(HttpResponse<String> response) {
    int status() {
        return response.statusCode();
    }

    String header(String name) {
        return response.headers().firstValue(name).orElse(null);
    }

    JsonNode at(String pointer) {
        return Client.JSON.readTree(response.body()).requiredAt(pointer);
    }

    String text(String pointer) {
        return at(pointer).asString();
    }

    List<String> texts(String list) {
        return each(list, "");
    }

    List<String> each(String list, String pointer) {
        return at(list).valueStream()
                .map(entry -> entry.requiredAt(pointer).asString())
                .toList();
    }

    /** Of the request that this reply is. */
    String path() {
        return "/requests/" + text("/id");
    }

    Reply is(int status) {
        assertThat(status()).as(response.body()).isEqualTo(status);
        return this;
    }

    Reply inState(String state) {
        assertThat(text("/state")).isEqualTo(state);
        return this;
    }

    Reply refused(int status, String code) {
        assertThat(is(status).problem().text("/code")).as(response.body()).isEqualTo(code);
        return this;
    }

    /** Fails unless this is a whole RFC 9457 problem. */
    Reply problem() {
        assertThat(header("Content-Type")).as(response.body()).startsWith("application/problem+json");
        assertThat(at("/status").intValue()).isEqualTo(status());
        assertThat(List.of(text("/type"), text("/title"), text("/code"), text("/detail")))
                .noneMatch(String::isBlank);
        return this;
    }
}
