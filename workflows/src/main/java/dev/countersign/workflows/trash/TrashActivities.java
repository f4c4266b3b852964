package dev.countersign.workflows.trash;

import dev.countersign.domain.undo.TrashStanding;
import io.temporal.activity.ActivityInterface;

@ActivityInterface
public interface TrashActivities {
    TrashStanding readTrash(String requestId);

    /** Purges only rows that the ledger finds due and not held. */
    TrashStanding purgeBatch(String requestId);
}
