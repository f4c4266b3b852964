package dev.countersign.cli.faults;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.awaitility.Awaitility;

/** Waiting and running side by side. The one limit is there to end a hang, and is far beyond what a slow machine needs. */
final class Waits {
    static final Duration LIMIT = Duration.ofMinutes(6);

    private Waits() {}

    interface Work {
        void run() throws Exception;
    }

    /** An exception counts as "not yet", since any server may be down. */
    static void until(String what, Callable<Boolean> condition) {
        Awaitility.await(what)
                .atMost(LIMIT)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(250))
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .ignoreExceptionsMatching(failure -> !(failure instanceof AssertionError))
                .until(condition);
    }

    /** For the length of a fault, or a gap in the load. Never to wait for something. */
    static void rest(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(interrupted);
        }
    }

    static CompletableFuture<Void> aside(Work work) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        Thread thread = new Thread(() -> {
            try {
                work.run();
                done.complete(null);
            } catch (Exception | AssertionError failure) {
                done.completeExceptionally(failure);
            }
        });
        thread.setDaemon(true);
        thread.start();
        return done;
    }

    static void together(Work... works) {
        CompletableFuture.allOf(Stream.of(works).map(Waits::aside).toArray(CompletableFuture<?>[]::new))
                .join();
    }
}
