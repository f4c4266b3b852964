package dev.countersign.web.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class OpenApiTest extends ApiFixture {
    private static final Path COMMITTED = Path.of(System.getProperty("countersign.root"), "docs", "openapi.json");

    @Test
    void theCommittedDescriptionIsTheOneThatIsServed() throws IOException {
        Reply served = as("auditor").get("/openapi.json").is(200);
        if (Boolean.getBoolean("openapi.write")) {
            Files.writeString(COMMITTED, served.response().body() + "\n");
        }

        assertThat(served.at(""))
                .withFailMessage(
                        "docs/openapi.json is out of date. Regenerate it with:%n"
                                + "  mvn test -pl web -am -Dtest=OpenApiTest -Dsurefire.failIfNoSpecifiedTests=false -Dopenapi.write=true")
                .isEqualTo(Client.JSON.readTree(COMMITTED));
    }

    @Test
    void theDescriptionNamesEveryFieldOfARequestAndOfAnEvent() {
        Reply description = as("auditor").get("/openapi.json");
        Reply request = credit("finance1");

        assertThat(description.at("/components/schemas/Request/properties").propertyNames())
                .containsAll(request.at("").propertyNames());
        assertThat(request.at("").propertyNames())
                .containsAll(description.texts("/components/schemas/Request/required"));
        assertThat(description.at("/components/schemas/Lineage/properties").propertyNames())
                .containsAll(as("auditor")
                        .get("/events?request=" + request.text("/id"))
                        .at("/data/0")
                        .propertyNames());
    }
}
