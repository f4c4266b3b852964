package dev.countersign.worker.watch;

import dev.countersign.worker.Duty;
import dev.countersign.worker.Workers;
import dev.countersign.workflows.Names;
import dev.countersign.workflows.watch.WatchWorkflow;
import io.temporal.api.enums.v1.WorkflowIdConflictPolicy;
import io.temporal.client.WorkflowClient;
import io.temporal.client.WorkflowOptions;
import java.time.Duration;
import org.springframework.stereotype.Component;

/** Starts the Watch workflow unless it is running, so that terminating or losing it only delays a sweep. */
@Component
public final class WatchKeeper implements Duty {
    private static final Duration UNTIL_WORKERS_START = Duration.ofSeconds(1);
    private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(30);

    private final Workers workers;
    private final WorkflowClient client;

    WatchKeeper(Workers workers, WorkflowClient client) {
        this.workers = workers;
        this.client = client;
    }

    @Override
    public String name() {
        return "watch-keeper";
    }

    @Override
    public Duration round() {
        if (!workers.isStarted()) {
            return UNTIL_WORKERS_START;
        }
        WorkflowOptions options = WorkflowOptions.newBuilder()
                .setWorkflowId(Names.WATCH)
                .setTaskQueue(Names.URGENT_QUEUE)
                .setWorkflowIdConflictPolicy(WorkflowIdConflictPolicy.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING)
                .setStaticSummary("Looks for unusual activity every minute")
                .build();
        WorkflowClient.start(client.newWorkflowStub(WatchWorkflow.class, options)::run);
        return BETWEEN_CHECKS;
    }
}
