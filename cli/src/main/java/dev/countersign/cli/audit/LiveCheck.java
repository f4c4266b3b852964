package dev.countersign.cli.audit;

import dev.countersign.ledger.seal.Stored;
import java.util.Optional;
import java.util.function.LongConsumer;

/** Feeds a server's log to a verification, with what only the server can tell. */
final class LiveCheck {
    private final LiveLog log;
    private long erased;

    LiveCheck(LiveLog log) {
        this.log = log;
    }

    /** {@code erased} counts the events whose values a purge took. */
    record Found(long unsealed, long erased) {}

    Found run(Verification verification, LongConsumer progress) {
        log.read(true, (line, stored) -> {
            progress.accept(line.index() + 1);
            if (!verification.add(line)) {
                return false;
            }
            erased += stored == Stored.ERASED ? 1 : 0;
            flaw(line, stored).ifPresent(verification::report);
            return true;
        });
        long strays = log.strays();
        if (strays > 0) {
            verification.report(Flaw.general(
                    Flaw.Kind.OUTSIDE_THE_LOG,
                    "The database holds " + Counter.of(strays, "event") + " outside the log, hidden from the sealer."));
        }
        log.fault()
                .ifPresent(fault -> verification.report(
                        Flaw.general(Flaw.Kind.SEALER_REFUSES, "The sealer refuses to sign. " + fault.sentence())));
        return new Found(log.unsealed(), erased);
    }

    private static Optional<Flaw> flaw(Line line, Stored stored) {
        return switch (stored) {
            case INTACT, ERASED -> Optional.empty();
            case ALTERED ->
                Optional.of(Flaw.of(Flaw.Kind.VALUES_ALTERED, line, "has stored values that have been altered"));
            case MISSING ->
                Optional.of(Flaw.of(Flaw.Kind.VALUES_MISSING, line, "has lost stored values that no purge erased"));
            case MISFILED ->
                Optional.of(Flaw.of(
                        Flaw.Kind.MISFILED, line, "is filed under other facts than its own, or after another parent"));
        };
    }
}
