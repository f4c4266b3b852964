package dev.countersign.workflows.watch;

import io.temporal.activity.ActivityInterface;

@ActivityInterface
public interface WatchActivities {
    /** Judges the last hour by the ledger's clock, and returns how many findings hold. */
    int sweep();
}
