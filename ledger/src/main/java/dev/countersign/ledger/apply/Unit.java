package dev.countersign.ledger.apply;

import dev.countersign.domain.change.Batch;
import dev.countersign.domain.id.EventId;
import dev.countersign.domain.plan.Item;
import dev.countersign.domain.plan.Outcome;
import dev.countersign.ledger.request.StoredItem;
import org.jspecify.annotations.Nullable;

/**
 * One piece of a batch: an item's part, or while undoing, the reverse of one of its changes.
 *
 * @param number what the receipt calls it
 * @param work null when it is not to be sent
 * @param obstacle why it is not to be sent
 * @param undoes the change that it compensates
 */
record Unit(
        int number,
        StoredItem item,
        Batch.@Nullable Work work,
        Item.@Nullable Foreseen obstacle,
        @Nullable EventId undoes) {
    Unit blocked(Outcome outcome, String detail) {
        return new Unit(number, item, null, new Item.Foreseen(outcome, detail), undoes);
    }

    /** Whether the item has nothing left to do after this step. */
    boolean ends(int step) {
        return item.item() == null || item.item().parts().stream().allMatch(part -> part.step() <= step);
    }
}
