package dev.countersign.domain.plan;

import dev.countersign.domain.change.Batch;
import dev.countersign.domain.id.RowId;
import dev.countersign.domain.policy.Action;
import dev.countersign.domain.policy.Condition;
import dev.countersign.domain.row.Table;
import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An action's {@code only_if}, ready to be asked again while applying. */
public final class OnlyIfs {
    private OnlyIfs() {}

    /** Null when there is nothing to ask again: no {@code only_if}, or no existing row that could have moved. */
    public static Batch.@Nullable OnlyIf forItem(
            Action action, Item item, Table table, int count, Map<String, BigDecimal> totals, Facts facts) {
        Condition condition = action.onlyIf();
        RowId row = item.row();
        if (condition == null || row == null || action.insertsItsRow()) {
            return null;
        }
        Measures measures = new Measures(count, totals, facts);
        return new Batch.OnlyIf(row, condition.columns(), current -> {
            try {
                return new Scope(action, measures, item.input(), Scope.typed(table, current)).holds(condition);
            } catch (Condition.Failure cannotTell) {
                return false;
            }
        });
    }
}
