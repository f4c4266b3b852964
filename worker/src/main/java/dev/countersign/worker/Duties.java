package dev.countersign.worker;

import dev.countersign.ledger.outbox.Outbox;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.postgresql.PGConnection;
import org.springframework.context.SmartLifecycle;
import org.springframework.stereotype.Component;

/** Keeps the workers, the relay, the reconciler and each {@link Duty} going. It starts whether or not Temporal is up. */
@Component
public final class Duties implements SmartLifecycle {
    /** The relay is woken by notifications. This only covers one that was missed, or a letter that failed. */
    private static final Duration RELAY_REST = Duration.ofSeconds(1);

    private static final Duration RECONCILER_REST = Duration.ofSeconds(5);
    private static final int LISTEN_MILLIS = 500;

    private final Workers workers;
    private final Relay relay;
    private final Reconciler reconciler;
    private final DataSource ledger;
    private final List<Duty> others;
    private volatile List<Loop> loops = List.of();

    Duties(Workers workers, Relay relay, Reconciler reconciler, DataSource ledger, List<Duty> others) {
        this.workers = workers;
        this.relay = relay;
        this.reconciler = reconciler;
        this.ledger = ledger;
        this.others = others;
    }

    @Override
    public void start() {
        List<Loop> lanes = List.of(new Loop("urgent-relay", () -> relay(true)), new Loop("relay", () -> relay(false)));
        List<Loop> all = new ArrayList<>(lanes);
        all.add(new Loop("listener", () -> listen(lanes)));
        all.add(new Loop("reconciler", this::reconcile));
        others.forEach(duty -> all.add(new Loop(duty.name(), duty::round)));
        loops = List.copyOf(all);
        loops.forEach(Loop::start);
    }

    @Override
    public void stop() {
        List<Loop> running = loops;
        loops = List.of();
        running.forEach(Loop::close);
        workers.close();
    }

    @Override
    public boolean isRunning() {
        return !loops.isEmpty();
    }

    private Duration relay(boolean urgent) {
        return workers.isStarted() && relay.deliver(urgent) > 0 ? Duration.ZERO : RELAY_REST;
    }

    private Duration reconcile() {
        if (!workers.isStarted()) {
            workers.start();
            loops.forEach(Loop::nudge);
        }
        return reconciler.reconcile() ? RELAY_REST : RECONCILER_REST;
    }

    private Duration listen(List<Loop> lanes) throws SQLException {
        try (Connection connection = ledger.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("listen " + Outbox.CHANNEL);
            while (isRunning()) {
                if (connection.unwrap(PGConnection.class).getNotifications(LISTEN_MILLIS).length > 0) {
                    lanes.forEach(Loop::nudge);
                }
            }
            statement.execute("unlisten *");
        }
        return RELAY_REST;
    }
}
