package dev.countersign.cli.embedded;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.slf4j.LoggerFactory;

/** Owns what has been started, and stops it newest first, so that nothing outlives what it depends on. */
public final class Lifetime implements AutoCloseable {
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private boolean closed;

    /** Also closes on Ctrl-C and SIGTERM. Turn off Spring Boot's own shutdown hook, which would run beside it. */
    public static Lifetime untilExit() {
        Lifetime lifetime = new Lifetime();
        Runtime.getRuntime().addShutdownHook(new Thread(lifetime::close, "shutdown"));
        return lifetime;
    }

    public synchronized <T extends AutoCloseable> T own(T part) {
        if (closed) {
            stop(part);
            throw new StartupFailure("Stopped while starting.");
        }
        parts.push(part);
        return part;
    }

    /**
     * Waits until this is closed.
     *
     * @throws StartupFailure if a server dies first: better to stop than to run without it
     */
    public void await() {
        try {
            ended.join();
        } catch (CompletionException failure) {
            throw (StartupFailure) requireNonNull(failure.getCause());
        }
    }

    void fail(StartupFailure failure) {
        ended.completeExceptionally(failure);
    }

    /** A second caller waits for the first to finish. */
    @Override
    public synchronized void close() {
        closed = true;
        while (!parts.isEmpty()) {
            stop(parts.pop());
        }
        ended.complete(true);
    }

    private static void stop(AutoCloseable part) {
        try {
            part.close();
        } catch (Exception failure) {
            LoggerFactory.getLogger(Lifetime.class).warn("Could not stop {}", part, failure);
        }
    }
}
