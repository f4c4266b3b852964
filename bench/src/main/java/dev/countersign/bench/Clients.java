package dev.countersign.bench;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Eight clients, each of which submits and casts both votes, one request after another. */
final class Clients {
    private static final int CLIENTS = 8;

    private Clients() {}

    /** Returns when the last vote has been acknowledged. */
    static void send(Contender contender, int requests) {
        AtomicLong sent = new AtomicLong();
        ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
        try {
            IntStream.rangeClosed(1, CLIENTS)
                    .mapToObj(client -> CompletableFuture.runAsync(
                            () -> {
                                for (long next = sent.getAndIncrement();
                                        next < requests;
                                        next = sent.getAndIncrement()) {
                                    contender
                                            .bringToLastVote(client, next % Accounts.OTHERS + 1)
                                            .run();
                                }
                            },
                            threads))
                    .toList()
                    .forEach(CompletableFuture::join);
        } finally {
            threads.shutdownNow();
        }
    }
}
