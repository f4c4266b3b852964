package dev.countersign.workflows.notice;

import io.temporal.workflow.WorkflowInterface;
import io.temporal.workflow.WorkflowMethod;

@WorkflowInterface
public interface NoticesWorkflow {
    /** Has workers of its own, so a dead mail server holds up no request. */
    String QUEUE = "countersign-notices";

    static String id(String channel) {
        return "notices/" + channel;
    }

    @WorkflowMethod(name = "Notices")
    void run(String channel);
}
