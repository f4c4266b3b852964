package dev.countersign.activities.notice;

import dev.countersign.ledger.notice.Delivery.Answer;

/** Takes letters to one channel. Both methods throw {@link ChannelDown} when the fault is not one letter's. */
interface Carrier {
    Line open();

    interface Line extends AutoCloseable {
        Answer send(Letter letter);

        @Override
        default void close() {}
    }
}
