package dev.countersign.cli.demo;

import dev.countersign.cli.embedded.DataDirectory;
import dev.countersign.cli.embedded.Lifetime;
import dev.countersign.cli.server.Ledger;
import dev.countersign.cli.settings.TemporalSettings;
import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** {@code demo.json}, which tells scripts where everything is, and holds a token for each admin. */
final class DemoFile {
    static final String NAME = "demo.json";

    private static final Logger LOG = LoggerFactory.getLogger(DemoFile.class);

    private final DataDirectory data;
    private final Map<String, @Nullable Object> facts = new LinkedHashMap<>();

    DemoFile(DataDirectory data, URI url, TemporalSettings temporal, Map<String, String> databases) {
        this.data = data;
        facts.put("url", url);
        facts.put(
                "temporal_ui",
                temporal.workflowsUrl().map(ui -> "http://" + ui.getAuthority()).orElse(null));
        facts.put("temporal_address", temporal.address());
        facts.put("temporal_namespace", temporal.namespace());
        facts.put("databases", databases);
    }

    Path write(Accounts accounts) {
        facts.put("password", accounts.password());
        facts.put("tokens", accounts.tokens());
        return data.writeSecret(
                NAME, JsonMapper.shared().writerWithDefaultPrettyPrinter().writeValueAsString(facts) + "\n");
    }

    /** Whoever is invited during the demo joins by themselves, so that they can be played at once. */
    void admitNewcomers(Ledger ledger, Lifetime lifetime) {
        ScheduledExecutorService doorman = Executors.newSingleThreadScheduledExecutor();
        Future<?> rounds = doorman.scheduleWithFixedDelay(() -> admit(ledger), 1, 1, TimeUnit.SECONDS);
        lifetime.<AutoCloseable>own(() -> {
            rounds.cancel(false);
            doorman.shutdown();
        });
    }

    private void admit(Ledger ledger) {
        try {
            if (Accounts.anyMissing(ledger, data)) {
                write(Accounts.prepare(ledger, data));
            }
        } catch (RuntimeException failure) {
            LOG.warn("Could not let a newcomer into the demo, and will try again", failure);
        }
    }
}
