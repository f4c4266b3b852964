package dev.countersign.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class ComposeFileTest {
    private static final List<String> ONE_OFF = List.of("temporal-schema", "temporal-namespace", "migrate", "init");

    private static ComposeFile compose;

    @BeforeAll
    static void parse(@TempDir Path scratch) throws Exception {
        Optional<ComposeFile> parsed = ComposeFile.parse(scratch, Map.of());
        assumeTrue(parsed.isPresent(), "neither docker-compose nor docker compose is installed");
        compose = parsed.orElseThrow();
    }

    @Test
    void onlyTheTwoUserInterfacesArePublishedAndOnlyOnLoopback() {
        assertThat(compose.names())
                .filteredOn(name -> compose.service(name).has("ports"))
                .containsExactlyInAnyOrder("web", "temporal-ui")
                .allSatisfy(name -> assertThat(compose.service(name).get("ports"))
                        .allMatch(port -> port.toString().contains("\"127.0.0.1")));
        assertThat(compose.environment("temporal-ui")).containsEntry("TEMPORAL_DISABLE_WRITE_ACTIONS", "true");
    }

    @Test
    void everyImageIsPinnedAndNothingRunsAsRoot() throws IOException {
        for (String name : compose.names()) {
            JsonNode service = compose.service(name);
            assertThat(service.path("user").asString("")).as(name).isIn("postgres", "temporal", "10001:10001");
            assertThat(service.has("build") || service.get("image").asString().matches(".+:\\d+\\.\\d+.*"))
                    .as(name)
                    .isTrue();
        }
        assertThat(Files.readAllLines(ComposeFile.ROOT.resolve("Dockerfile")))
                .filteredOn(line -> line.startsWith("FROM"))
                .isNotEmpty()
                .allMatch(line -> line.matches("FROM \\S+:\\d+\\.\\d+\\.\\d+.*"));
    }

    @Test
    void everyServerHasAHealthCheck() {
        assertThat(compose.names())
                .filteredOn(name -> !compose.service(name).has("healthcheck"))
                .containsExactlyInAnyOrderElementsOf(ONE_OFF);
    }

    @Test
    void theServersHoldNeitherTheOwnersPasswordNorTheSuperusersAndWebHasNoKey() {
        Map<String, String> postgres = compose.environment("postgres");
        for (String name : List.of("web", "worker", "temporal", "temporal-ui")) {
            assertThat(compose.service(name).toString())
                    .doesNotContain(postgres.get("LEDGER_OWNER_PASSWORD"), postgres.get("POSTGRES_PASSWORD"));
        }
        assertThat(compose.mounts("web")).isEmpty();
    }
}
