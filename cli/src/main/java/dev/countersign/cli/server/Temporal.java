package dev.countersign.cli.server;

import dev.countersign.cli.settings.TemporalSettings;
import io.grpc.StatusRuntimeException;
import io.temporal.api.workflowservice.v1.GetSystemInfoRequest;
import io.temporal.client.WorkflowClient;
import io.temporal.client.WorkflowClientOptions;
import io.temporal.serviceclient.WorkflowServiceStubs;
import java.util.concurrent.TimeUnit;

/** A client that connects on first use, so that a worker starts while Temporal is down and waits for it. */
public final class Temporal implements AutoCloseable {
    private final WorkflowServiceStubs stubs;
    private final WorkflowClient client;

    public Temporal(TemporalSettings settings) {
        stubs = WorkflowServiceStubs.newServiceStubs(settings.connection());
        client = WorkflowClient.newInstance(
                stubs,
                WorkflowClientOptions.newBuilder()
                        .setNamespace(settings.namespace())
                        .build());
    }

    WorkflowClient client() {
        return client;
    }

    public boolean answers() {
        try {
            return client.getWorkflowServiceStubs()
                    .blockingStub()
                    .withDeadlineAfter(2, TimeUnit.SECONDS)
                    .getSystemInfo(GetSystemInfoRequest.getDefaultInstance())
                    .hasCapabilities();
        } catch (StatusRuntimeException down) {
            return false;
        }
    }

    @Override
    public void close() {
        stubs.shutdownNow();
    }
}
