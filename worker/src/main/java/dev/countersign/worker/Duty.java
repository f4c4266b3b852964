package dev.countersign.worker;

import java.time.Duration;

/** Work that every worker process repeats on a thread of its own, whether or not Temporal is up. */
public interface Duty {
    String name();

    /** Returns how long to rest before the next round. A round that throws is logged, and the next one follows. */
    Duration round();
}
