package dev.countersign.activities.sequences;

import dev.countersign.domain.change.Receipt;
import dev.countersign.domain.id.RequestId;
import dev.countersign.domain.request.Cursor;
import dev.countersign.ledger.apply.Turn;
import dev.countersign.ledger.apply.Turns;
import dev.countersign.ledger.trash.Purges;
import dev.countersign.targets.Purge;
import dev.countersign.targets.Target;
import dev.countersign.targets.Targets;
import dev.countersign.testing.Installation;
import java.util.Optional;

/** A worker that goes on one transaction at a time, and may never be asked to go on. */
final class StalledWorker {
    private final Installation app;
    private final RequestId request;
    private final Turn turn;
    private Receipt receipt;

    private StalledWorker(Installation app, RequestId request, Turn turn) {
        this.app = app;
        this.request = request;
        this.turn = turn;
    }

    static Optional<StalledWorker> begin(Installation app, RequestId request) {
        return app.get(Turns.class).begin(request, Cursor.START).map(turn -> new StalledWorker(app, request, turn));
    }

    /** Claims what is due and perhaps removes it, then dies without telling the ledger. */
    static void diePurging(Installation app, RequestId request, boolean afterRemoving) {
        app.get(Purges.class)
                .claim(request)
                .filter(claim -> afterRemoving)
                .ifPresent(claim -> app.get(Targets.class)
                        .database("shop")
                        .purge(
                                claim.batchId(),
                                claim.resource(),
                                claim.marks().entrySet().stream()
                                        .map(row -> new Purge.Row(row.getKey(), row.getValue()))
                                        .toList()));
    }

    RequestId request() {
        return request;
    }

    /** Returns whether it has finished. */
    boolean step() {
        if (receipt != null) {
            app.get(Turns.class).record(turn, receipt);
            return true;
        }
        if (turn.errand() == Turn.Errand.NONE) {
            return true;
        }
        Target shop = app.get(Targets.class).target("shop");
        receipt = turn.errand() == Turn.Errand.APPLY ? shop.apply(turn.batch()) : shop.settle(turn.batch());
        return false;
    }
}
