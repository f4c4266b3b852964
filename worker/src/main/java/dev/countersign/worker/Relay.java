package dev.countersign.worker;

import static io.temporal.api.enums.v1.WorkflowIdReusePolicy.WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE;
import static io.temporal.api.enums.v1.WorkflowIdReusePolicy.WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE_FAILED_ONLY;
import static java.util.Objects.requireNonNull;

import dev.countersign.domain.request.Terms;
import dev.countersign.ledger.outbox.Outbox;
import dev.countersign.ledger.outbox.Wake;
import dev.countersign.workflows.Names;
import io.grpc.Status;
import io.temporal.client.WorkflowClient;
import io.temporal.client.WorkflowException;
import io.temporal.client.WorkflowOptions;
import io.temporal.common.SearchAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.springframework.stereotype.Component;

/** Delivers the outbox to Temporal: each letter starts its workflow if need be, and tells it to look again. */
@Component
public final class Relay implements AutoCloseable {
    private static final int LETTERS_PER_ROUND = 32;
    private static final int COURIERS = 4;

    private final Outbox outbox;
    private final WorkflowClient client;
    private final Workers workers;
    private final Map<Boolean, ExecutorService> couriers = Map.of(
            true, Executors.newFixedThreadPool(COURIERS, work -> Loop.thread("urgent-courier", work)),
            false, Executors.newFixedThreadPool(COURIERS, work -> Loop.thread("courier", work)));

    Relay(Outbox outbox, WorkflowClient client, Workers workers) {
        this.outbox = outbox;
        this.client = client;
        this.workers = workers;
    }

    /** Returns how many workflows it woke. A letter that fails stays in the outbox, and the first failure is thrown. */
    public int deliver(boolean urgent) {
        List<Outbox.Letter> letters = outbox.take(urgent, LETTERS_PER_ROUND);
        if (letters.isEmpty()) {
            return 0;
        }
        Map<Outbox.Letter, CompletableFuture<Void>> sendings = new LinkedHashMap<>();
        letters.forEach(
                letter -> sendings.put(letter, CompletableFuture.runAsync(() -> send(letter), couriers.get(urgent))));
        try {
            CompletableFuture.allOf(sendings.values().toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            outbox.delivered(letters.stream()
                    .filter(letter -> !requireNonNull(sendings.get(letter)).isCompletedExceptionally())
                    .toList());
        }
        return letters.size();
    }

    static String workflowId(Wake wake) {
        return wake.kind() == Wake.Kind.REQUEST
                ? Names.request(wake.request().value())
                : Names.softDelete(wake.request().value());
    }

    @Override
    public void close() {
        couriers.values().forEach(ExecutorService::shutdownNow);
    }

    private void send(Outbox.Letter letter) {
        Terms terms = letter.terms();
        boolean request = letter.wake().kind() == Wake.Kind.REQUEST;
        String what = terms.title() + (terms.itemCount() == 1 ? "" : " × " + terms.itemCount());
        WorkflowOptions options = WorkflowOptions.newBuilder()
                .setWorkflowId(workflowId(letter.wake()))

                // A request that is over needs no second run just to hear so.
                .setWorkflowIdReusePolicy(
                        request && !letter.open()
                                ? WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE_FAILED_ONLY
                                : WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE)
                .setTaskQueue(letter.wake().urgent() ? Names.URGENT_QUEUE : Names.QUEUE)
                .setStaticSummary(
                        request
                                ? what + ", under the rule " + terms.rule().name()
                                : "Grace period and purge after: " + what)
                .setTypedSearchAttributes(SearchAttributes.newBuilder()
                        .set(Names.ACTION, terms.action())
                        .build())
                .build();
        try {
            client.newUntypedWorkflowStub(request ? "Request" : "SoftDelete", options)
                    .signalWithStart(Names.LOOK_AGAIN, new Object[0], new Object[] {
                        terms.id().value()
                    });
        } catch (WorkflowException failure) {
            if (!letter.open() && Status.fromThrowable(failure).getCode() == Status.Code.ALREADY_EXISTS) {
                return;
            }
            if (Status.fromThrowable(failure).getCode() == Status.Code.INVALID_ARGUMENT) {
                workers.registerSearchAttributes();
            }
            throw failure;
        }
    }
}
