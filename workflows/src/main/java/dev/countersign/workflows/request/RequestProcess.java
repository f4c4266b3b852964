package dev.countersign.workflows.request;

import dev.countersign.domain.request.Cursor;
import dev.countersign.domain.request.Standing;
import dev.countersign.domain.request.State;
import dev.countersign.workflows.Calls;
import dev.countersign.workflows.Names;
import dev.countersign.workflows.Waiting;
import dev.countersign.workflows.Waiting.Deadline;
import io.temporal.failure.ChildWorkflowFailure;
import io.temporal.workflow.ChildWorkflowOptions;
import io.temporal.workflow.TimerOptions;
import io.temporal.workflow.Workflow;
import java.time.Duration;

/** Gathers approvals, holds the time-lock, and applies. A lost vote can send a request back, hence the loop. */
public final class RequestProcess implements RequestWorkflow {
    private static final Duration BEFORE_RESTARTING_ROLLBACK = Duration.ofSeconds(5);

    private final StandingActivities ledger = Calls.local(StandingActivities.class);

    /** For one row, the round trip through a task queue costs more than the work. Retries do go that way, in plain sight. */
    private final ChangeActivities atOnce = Calls.local(ChangeActivities.class);

    private final Waiting waiting = new Waiting();

    @Override
    public String run(String id) {
        waiting.wasTold();
        Standing request = ledger.readStanding(id);
        while (!request.state().isFinal()) {
            Calls.continueAsNewIfLong(id);
            if (!request.brief()) {
                Calls.show(request.state().word());
            }
            request = switch (request.state()) {
                case PENDING -> gatherApprovals(id, request);
                case TIME_LOCKED -> holdTimeLock(id, request);
                case APPROVED -> start(id, request);
                default -> request.brief() ? atOnce.applyAtOnce(id) : apply(id, request);
            };
        }
        Calls.show(request.state().word());
        return request.state().word();
    }

    @Override
    public void lookAgain() {
        waiting.tell();
    }

    private Standing gatherApprovals(String id, Standing request) {
        Deadline expiry = new Deadline("Expires without quorum", request.expiresAt());
        Deadline escalation = new Deadline("Stage " + request.stage() + " escalates", request.escalatesAt());
        return waiting.until(request.asOf(), expiry, escalation)
                .map(passed -> passed.equals(expiry) ? ledger.expire(id) : ledger.escalate(id))
                .orElseGet(() -> ledger.readStanding(id));
    }

    private Standing holdTimeLock(String id, Standing request) {
        return waiting.until(request.asOf(), new Deadline("Time-lock ends", request.unlocksAt()))
                        .isPresent()
                ? ledger.endTimeLock(id)
                : ledger.readStanding(id);
    }

    private Standing start(String id, Standing request) {
        return switch (request.kind()) {
            case GATE -> awaitClaim(id, request);
            case GOVERNANCE -> changes("Change who may do what").changeAuthority(id);
            case CHANGE, ROLLBACK -> request.paused() ? awaitEndOfFreeze(id, request) : ledger.startApplying(id);
        };
    }

    private Standing awaitClaim(String id, Standing request) {
        return waiting.until(request.asOf(), new Deadline("Expires unclaimed", request.expiresAt()))
                        .isPresent()
                ? ledger.expire(id)
                : ledger.readStanding(id);
    }

    private Standing apply(String id, Standing request) {
        if (request.kind() == Standing.Kind.ROLLBACK) {
            return rollBack(id);
        }
        Cursor next = request.next();
        String place = "batch " + (next.batch() + 1) + " of " + request.batches() + ", step " + (next.step() + 1);
        if (next.undoing()) {
            return changes("A later step failed: undo " + place).compensateBatch(id, next);
        }
        // Asked even during a freeze, so that a batch which was in flight gets recorded.
        Standing after = changes("Apply from " + place).applyBatch(id, next);
        boolean held = after.paused()
                && after.state() == State.APPLYING
                && after.next().equals(next);
        return held ? awaitEndOfFreeze(id, after) : after;
    }

    private Standing rollBack(String id) {
        ChildWorkflowOptions options = ChildWorkflowOptions.newBuilder()
                .setWorkflowId(Names.rollback(id))
                .setStaticSummary("Undo the approved changes, newest first")
                .setTypedSearchAttributes(Workflow.getTypedSearchAttributes())
                .build();
        try {
            return Workflow.newChildWorkflowStub(RollbackWorkflow.class, options)
                    .run(id);
        } catch (ChildWorkflowFailure stopped) {
            Workflow.newTimer(
                            BEFORE_RESTARTING_ROLLBACK,
                            TimerOptions.newBuilder()
                                    .setSummary("Rollback was stopped; resume it")
                                    .build())
                    .get();
            return ledger.readStanding(id);
        }
    }

    private Standing awaitEndOfFreeze(String id, Standing request) {
        waiting.until(request.asOf());
        return ledger.readStanding(id);
    }

    private static ChangeActivities changes(String summary) {
        return Calls.remote(ChangeActivities.class, summary);
    }
}
