package dev.countersign.domain.plan;

import dev.countersign.domain.id.RowId;
import dev.countersign.domain.policy.Scalars;
import dev.countersign.domain.policy.SoftDelete;
import dev.countersign.domain.row.ColumnType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The mark that says a row is deleted. */
public final class Marks {
    private Marks() {}

    /** Whether a soft-delete column that holds this value marks its row as deleted. */
    public static boolean isMarked(SoftDelete softDelete, ColumnType type, @Nullable String value) {
        if (value == null) {
            return false;
        }
        String mark = mark(softDelete, type);
        if (mark == null) {
            return true;
        }
        // The policy's spelling of the mark need not be the database's.
        return mark.equals(value)
                || switch (type) {
                    case BOOLEAN -> same(Scalars.truth(mark), Scalars.truth(value));
                    case INTEGER, BIGINT, DECIMAL, FLOAT -> same(Scalars.number(mark), Scalars.number(value));
                    case DATE, TIMESTAMP -> same(Scalars.moment(mark), Scalars.moment(value));
                    case TEXT, JSON, OTHER -> false;
                };
    }

    public static Edit delete(RowId row, SoftDelete softDelete, ColumnType type) {
        String mark = mark(softDelete, type);
        return mark == null
                ? new Edit(Edit.Kind.DELETE, row, Map.of(), List.of(softDelete.column()))
                : new Edit(Edit.Kind.DELETE, row, Map.of(softDelete.column(), mark), List.of());
    }

    /** Null when the mark is the time of deleting. */
    private static @Nullable String mark(SoftDelete softDelete, ColumnType type) {
        return softDelete.value() == null && type == ColumnType.BOOLEAN ? "true" : softDelete.value();
    }

    private static <T extends Comparable<T>> boolean same(Optional<T> first, Optional<T> second) {
        return first.isPresent() && second.isPresent() && first.get().compareTo(second.get()) == 0;
    }
}
