package dev.countersign.cli.server;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.metrics.micrometer.MicrometerMetricsTrackerFactory;
import dev.countersign.domain.request.State;
import dev.countersign.ledger.outbox.Backlog;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.logging.LogbackMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import org.springframework.dao.DataAccessException;

/** What Prometheus scrapes. The backlog is read from the ledger, so every process reports the same. */
final class Metrics implements AutoCloseable {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final LogbackMetrics logging = new LogbackMetrics();
    private final Backlog backlog;
    private volatile Backlog.Reading reading;

    Metrics(Ledger ledger) {
        backlog = ledger.get(Backlog.class);
        reading = backlog.read();
        for (State state : State.values()) {
            if (!state.isFinal()) {
                Gauge.builder("countersign.requests.open", () -> reading.open().getOrDefault(state, 0L))
                        .tag("state", state.word())
                        .description("Requests that have yet to end")
                        .register(registry);
            }
        }
        Gauge.builder("countersign.requests.waiting.on.target", () -> reading.waitingOnTarget())
                .description("Requests that a target is holding up")
                .register(registry);
        Gauge.builder("countersign.outbox.size", () -> reading.outboxSize())
                .description("Signals that have yet to reach Temporal")
                .register(registry);
        Gauge.builder("countersign.outbox.lag.seconds", () -> reading.outboxLagSeconds())
                .description("The age of the oldest of them")
                .register(registry);
        ledger.get(HikariDataSource.class).setMetricsTrackerFactory(new MicrometerMetricsTrackerFactory(registry));
        List.of(logging, new JvmMemoryMetrics(), new ProcessorMetrics(), new UptimeMetrics())
                .forEach(binder -> binder.bindTo(registry));
    }

    Page scrape() {
        try {
            reading = backlog.read();
            return new Page(200, "text/plain; version=0.0.4; charset=utf-8", registry.scrape());
        } catch (DataAccessException down) {
            return new Page(503, "text/plain", "The ledger does not answer.\n");
        }
    }

    @Override
    public void close() {
        logging.close();
        registry.close();
    }
}
