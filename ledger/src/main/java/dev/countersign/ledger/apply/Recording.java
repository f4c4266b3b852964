package dev.countersign.ledger.apply;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.domain.change.Receipt;
import dev.countersign.domain.id.EventId;
import dev.countersign.domain.plan.Item;
import dev.countersign.domain.plan.Outcome;
import dev.countersign.domain.request.Cursor;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.request.ItemStore;
import dev.countersign.ledger.request.Outcomes;
import dev.countersign.ledger.request.StoredItem;
import dev.countersign.ledger.request.StoredRequest;
import dev.countersign.ledger.transaction.Transaction;
import dev.countersign.ledger.trash.Deletions;
import dev.countersign.ledger.undo.Changes;
import dev.countersign.ledger.undo.Compensations;
import dev.countersign.ledger.watch.Finding;
import dev.countersign.ledger.watch.Watchman;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Turns a receipt into outcomes, and moves the cursor on. */
@Component
final class Recording {
    private static final String UNDONE = " Its earlier steps were undone.";

    private final Authorities authorities;
    private final ItemStore items;
    private final Units units;
    private final Outcomes outcomes;
    private final Changes changes;
    private final Compensations compensations;
    private final Deletions deletions;
    private final Watchman watchman;

    Recording(
            Authorities authorities,
            ItemStore items,
            Units units,
            Outcomes outcomes,
            Changes changes,
            Compensations compensations,
            Deletions deletions,
            Watchman watchman) {
        this.authorities = authorities;
        this.items = items;
        this.units = units;
        this.outcomes = outcomes;
        this.changes = changes;
        this.compensations = compensations;
        this.deletions = deletions;
        this.watchman = watchman;
    }

    /** The caller saves the request. The receipt outranks the units, since it may be an earlier attempt's. */
    StoredRequest record(Transaction transaction, StoredRequest stored, List<Unit> sent, Receipt receipt) {
        Cursor cursor = stored.cursor();
        Map<Integer, Receipt.Result> results =
                receipt.results().stream().collect(toMap(Receipt.Result::position, result -> result));
        Effects effects = new Effects(
                transaction, stored, authorities.policy(stored.terms().policyVersion()));
        Map<Integer, Outcomes.Settled> settled = new LinkedHashMap<>();
        List<EventId> notUndone = new ArrayList<>();
        List<String> troubled = new ArrayList<>();
        for (Unit unit : sent) {
            Receipt.Result result =
                    results.containsKey(unit.number()) ? results.get(unit.number()) : unsent(stored, unit);
            boolean applied = result.outcome() == Outcome.APPLIED;
            if (applied || result.outcome() == Outcome.UNKNOWN) {
                effects.add(unit, result);
            } else if (unit.undoes() != null) {
                notUndone.add(unit.undoes());
            }
            if (result.outcome() == Outcome.UNKNOWN || (cursor.undoing() && !applied)) {
                troubled.add(unit.item().key());
            }
            if (cursor.undoing() && !applied) {
                String detail = failure(unit.item()) + " An earlier step could not be undone: " + result.detail();
                settled.put(unit.item().position(), unit.item().settled(Outcome.IRREVERSIBLE, detail));
            } else if (!cursor.undoing() && (!applied || unit.ends(cursor.step()))) {
                settled.put(unit.item().position(), unit.item().settled(result.outcome(), result.detail()));
            }
        }
        effects.store(changes, deletions);
        compensations.release(stored.id(), notUndone);
        if (!troubled.isEmpty()) {
            watchman.respond(
                    transaction,
                    Finding.about(
                            stored.terms(),
                            cursor.undoing() ? Finding.Kind.NOT_COMPENSATED : Finding.Kind.UNKNOWN_OUTCOME,
                            troubled));
        }
        StoredRequest counted = cursor.undoing()
                ? outcomes.revise(stored, settled.values())
                : outcomes.settle(stored, settled.values());
        Cursor next = cursor.next(
                stored.layout().targets().size(), () -> !stranded(stored).isEmpty());
        if (cursor.undoing() && !next.undoing()) {
            counted = outcomes.revise(
                    counted,
                    stranded(stored).stream()
                            .filter(item -> item.outcome() != Outcome.IRREVERSIBLE)
                            .map(item -> item.settled(Outcome.COMPENSATED, failure(item) + UNDONE))
                            .toList());
        }
        return counted.movedTo(next, effects.awaitingPurge());
    }

    /** The items of the current batch that failed after an earlier step of theirs had changed something. */
    private List<StoredItem> stranded(StoredRequest stored) {
        List<StoredItem> batch = items.batch(stored, stored.cursor().batch());
        Set<Integer> positions = units
                .stranded(stored, batch, 0, stored.layout().targets().size())
                .stream()
                .map(Changes.Placed::position)
                .collect(toSet());
        return batch.stream()
                .filter(item -> positions.contains(item.position()))
                .toList();
    }

    private static Receipt.Result unsent(StoredRequest stored, Unit unit) {
        String stopCause = stored.request().progress().stopCause();
        Item.Foreseen why = unit.obstacle();
        if (why == null) {
            why = stopCause != null
                    ? new Item.Foreseen(Outcome.FAILED, "Not attempted. " + stopCause)
                    : new Item.Foreseen(Outcome.CONFLICT, "Another request was undoing this change at the time.");
        }
        return new Receipt.Result(unit.number(), why.outcome(), why.detail(), List.of());
    }

    private static String failure(StoredItem item) {
        return requireNonNullElse(item.detail(), "A later step failed.");
    }
}
