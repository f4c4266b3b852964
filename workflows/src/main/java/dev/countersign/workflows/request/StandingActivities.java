package dev.countersign.workflows.request;

import dev.countersign.domain.request.Standing;
import io.temporal.activity.ActivityInterface;

/** Each of these acts only if the ledger's own clock and votes call for it, and returns where the request stands. */
@ActivityInterface
public interface StandingActivities {
    Standing readStanding(String requestId);

    Standing escalate(String requestId);

    Standing expire(String requestId);

    Standing endTimeLock(String requestId);

    Standing startApplying(String requestId);
}
