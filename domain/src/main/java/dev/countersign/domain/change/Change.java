package dev.countersign.domain.change;

import dev.countersign.domain.id.RowId;
import dev.countersign.domain.plan.Edit;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One edit as it happened.
 *
 * @param row with its real key, also for an insert
 * @param before the edited columns; empty for an insert
 * @param after the same columns as the database then held them, triggers included
 * @param links the rows that the resource's {@code links} point to
 */
public record Change(
        Edit.Kind kind,
        RowId row,
        @Nullable String label,
        Map<String, @Nullable String> before,
        Map<String, @Nullable String> after,
        List<RowId> links) {}
