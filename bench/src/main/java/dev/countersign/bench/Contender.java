package dev.countersign.bench;

/** Something that credits an account by 1 once two of three people have approved. */
interface Contender {
    /** Submits and casts the first vote. Returns the casting of the last. Clients are numbered from 1. */
    Runnable bringToLastVote(int client, long account);

    /** Returns once it has no unfinished work, so that the next contender has the machine to itself. */
    void awaitIdle();
}
