package dev.countersign.activities.watch;

import dev.countersign.activities.Activities;
import dev.countersign.ledger.watch.Sweep;
import dev.countersign.workflows.watch.WatchActivities;
import org.springframework.stereotype.Component;

@Component
public final class LedgerSweeps implements WatchActivities, Activities {
    private final Sweep sweep;

    LedgerSweeps(Sweep sweep) {
        this.sweep = sweep;
    }

    @Override
    public int sweep() {
        return sweep.run();
    }
}
