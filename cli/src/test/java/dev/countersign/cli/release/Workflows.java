package dev.countersign.cli.release;

import io.temporal.api.history.v1.HistoryEvent;
import io.temporal.client.WorkflowClient;
import io.temporal.client.WorkflowClientOptions;
import io.temporal.client.WorkflowExecutionMetadata;
import io.temporal.serviceclient.WorkflowServiceStubs;
import io.temporal.serviceclient.WorkflowServiceStubsOptions;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What the Temporal UI shows of a demo's workflows, read through the API that it uses. */
final class Workflows implements AutoCloseable {
    private final WorkflowClient client;

    Workflows(RunningDemo demo) {
        JsonNode facts = demo.facts();
        client = WorkflowClient.newInstance(
                WorkflowServiceStubs.newServiceStubs(WorkflowServiceStubsOptions.newBuilder()
                        .setTarget(facts.path("temporal_address").asString())
                        .build()),
                WorkflowClientOptions.newBuilder()
                        .setNamespace(facts.path("temporal_namespace").asString())
                        .build());
    }

    List<String> search(String action, String state) {
        return client.listExecutions("CountersignAction = '%s' and CountersignState = '%s'".formatted(action, state))
                .map(WorkflowExecutionMetadata::getExecution)
                .map(execution -> execution.getWorkflowId())
                .distinct()
                .toList();
    }

    /** The summaries of a workflow, and of its timers and activities, in the order of its history. */
    List<String> summaries(String workflowId) {
        return client.streamHistory(workflowId)
                .map(HistoryEvent::getUserMetadata)
                .filter(metadata -> metadata.hasSummary())
                .map(metadata -> JsonMapper.shared()
                        .readValue(metadata.getSummary().getData().toStringUtf8(), String.class))
                .toList();
    }

    @Override
    public void close() {
        client.getWorkflowServiceStubs().shutdownNow();
    }
}
