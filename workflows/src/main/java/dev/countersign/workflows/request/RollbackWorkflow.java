package dev.countersign.workflows.request;

import dev.countersign.domain.request.Standing;
import io.temporal.workflow.WorkflowInterface;
import io.temporal.workflow.WorkflowMethod;

@WorkflowInterface
public interface RollbackWorkflow {
    @WorkflowMethod(name = "Rollback")
    Standing run(String requestId);
}
