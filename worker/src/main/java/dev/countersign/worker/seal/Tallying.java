package dev.countersign.worker.seal;

import dev.countersign.ledger.audit.Tallies;
import dev.countersign.worker.Duty;
import java.time.Duration;

/** Keeps the charts' counts up with the sealed log. It is apart from sealing, which it must never hold up. */
public final class Tallying implements Duty {
    private static final Duration REST = Duration.ofSeconds(3);

    private final Tallies tallies;

    public Tallying(Tallies tallies) {
        this.tallies = tallies;
    }

    @Override
    public String name() {
        return "tally";
    }

    @Override
    public Duration round() {
        return tallies.advance() ? Duration.ZERO : REST;
    }
}
