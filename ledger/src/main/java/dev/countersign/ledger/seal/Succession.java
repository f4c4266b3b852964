package dev.countersign.ledger.seal;

import dev.countersign.domain.event.Event;
import dev.countersign.domain.event.EventType;
import dev.countersign.ledger.admin.Amendments;
import dev.countersign.ledger.transaction.Transaction;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Begins a new log in a ledger that was restored from a backup. The tree carries on from the restored leaves, under a
 * new origin, so that no two checkpoints of one origin ever disagree.
 */
@Component
public final class Succession {
    private final StoredTree stored;

    Succession(StoredTree stored) {
        this.stored = stored;
    }

    /**
     * How a checkpoint that was kept elsewhere stands to the restored tree.
     *
     * @param restored how many sealed events the backup held
     * @param lost how many more the checkpoint covers
     */
    public record Comparison(long restored, long lost) {}

    public Optional<String> restoredCheckpoint() {
        return Optional.ofNullable(stored.head().note());
    }

    /** Of several checkpoints, the last counts. Throws {@link Unreadable} unless it is one of this ledger's. */
    public Comparison compare(KeyFile key, String kept) {
        Checkpoint last = last(key, kept);
        long restored = restored(key, stored.head()).size();
        if (last.size() <= restored && !last.describes(stored.extend(new Frontier(), last.size()))) {
            throw new Unreadable("The restored ledger differs from the one that the checkpoint was made of.");
        }
        return new Comparison(restored, Math.max(0, last.size() - restored));
    }

    /** If the transaction then fails, nothing is sealed until this has been done again. Returns the new log's key. */
    public VerifierKey begin(Transaction transaction, KeyFile key, @Nullable String kept) {
        StoredTree.Head head = stored.lock();
        Frontier tree = restored(key, head);
        String last = kept == null ? null : last(key, kept).note();
        SigningKey next = key.write(SigningKey.generate(), key.verifierKeys());
        stored.sign(tree, next, transaction.now());
        transaction.add(Event.of(EventType.LOG_BEGUN, Amendments.INSTALLATION, Event.Actor.SYSTEM, Event.Cause.NONE)
                .with("key", next.verifier().toString())
                .with("restored_size", tree.size())
                .with("restored_checkpoint", head.note())
                .with("last_checkpoint", last));
        return next.verifier();
    }

    private static Checkpoint last(KeyFile key, String kept) {
        return Checkpoint.parseAll(kept).stream()
                .reduce((earlier, later) -> later)
                .filter(last -> last.isSignedByAny(key.verifierKeys()))
                .orElseThrow(() -> new Unreadable("That is not a checkpoint signed with this ledger's key."));
    }

    private Frontier restored(KeyFile key, StoredTree.Head head) {
        try {
            Frontier tree = stored.extend(new Frontier(), head.size());
            if (head.note() != null
                    && head.checkpoint()
                            .filter(last -> last.describes(tree) && last.isSignedByAny(key.verifierKeys()))
                            .isEmpty()) {
                throw Fault.TREE.found();
            }
            return tree;
        } catch (Fault.Found found) {
            throw new Unreadable(
                    "The restored tree was not signed with a key in " + key.path() + ". Restore another backup.",
                    found);
        }
    }
}
