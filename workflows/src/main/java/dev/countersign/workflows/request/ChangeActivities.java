package dev.countersign.workflows.request;

import dev.countersign.domain.request.Cursor;
import dev.countersign.domain.request.Standing;
import io.temporal.activity.ActivityInterface;

/** Each of these acts only if the ledger says that it is next, and returns where the request stands. */
@ActivityInterface
public interface ChangeActivities {
    /** One try at a brief request. If its target is down, it comes back no longer brief. */
    Standing applyAtOnce(String requestId);

    Standing applyBatch(String requestId, Cursor cursor);

    Standing compensateBatch(String requestId, Cursor cursor);

    Standing changeAuthority(String requestId);
}
