package dev.countersign.cli.faults;

import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/** Holds a worker at the worst moments of a write to the target, so that a fault can strike exactly there. */
final class Traps {
    private final Map<Moment, Queue<CompletableFuture<Caught>>> set = new ConcurrentHashMap<>();

    enum Moment {
        /** Rows are changed and locked, and the transaction is still open. */
        BEFORE_COMMIT,
        /** The target has committed. Neither the worker nor the ledger knows. */
        AFTER_COMMIT
    }

    /** A worker that is waiting for the target's answer, until this is closed. */
    record Caught(String worker, CompletableFuture<Boolean> delivered) implements AutoCloseable {
        void loseAnswer() {
            delivered.complete(false);
        }

        @Override
        public void close() {
            delivered.complete(true);
        }
    }

    CompletableFuture<Caught> set(Moment moment) {
        CompletableFuture<Caught> trap = new CompletableFuture<>();
        at(moment).add(trap);
        return trap.orTimeout(Waits.LIMIT.toSeconds(), TimeUnit.SECONDS);
    }

    /** Returns whether the target's answer is to be delivered. */
    boolean passes(Moment moment, String worker) {
        CompletableFuture<Caught> trap = at(moment).poll();
        Caught caught = new Caught(worker, new CompletableFuture<>());
        return trap == null || !trap.complete(caught) || caught.delivered().join();
    }

    private Queue<CompletableFuture<Caught>> at(Moment moment) {
        return set.computeIfAbsent(moment, first -> new ConcurrentLinkedQueue<>());
    }
}
