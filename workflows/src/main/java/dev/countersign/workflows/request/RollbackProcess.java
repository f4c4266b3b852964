package dev.countersign.workflows.request;

import dev.countersign.domain.request.Standing;
import dev.countersign.domain.request.State;
import dev.countersign.workflows.Calls;

/** Compensates an approved rollback's changes in batches. Its items are ordered newest change first. */
public final class RollbackProcess implements RollbackWorkflow {
    private final StandingActivities ledger = Calls.local(StandingActivities.class);

    @Override
    public Standing run(String id) {
        Standing rollback = ledger.readStanding(id);
        while (rollback.kind() == Standing.Kind.ROLLBACK && rollback.state() == State.APPLYING) {
            Calls.continueAsNewIfLong(id);
            String summary = "Undo from batch " + (rollback.next().batch() + 1) + " of " + rollback.batches();
            rollback = Calls.remote(ChangeActivities.class, summary).compensateBatch(id, rollback.next());
        }
        Calls.show(rollback.state().word());
        return rollback;
    }
}
