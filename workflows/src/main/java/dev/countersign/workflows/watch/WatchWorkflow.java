package dev.countersign.workflows.watch;

import io.temporal.workflow.WorkflowInterface;
import io.temporal.workflow.WorkflowMethod;

@WorkflowInterface
public interface WatchWorkflow {
    @WorkflowMethod(name = "Watch")
    void run();
}
