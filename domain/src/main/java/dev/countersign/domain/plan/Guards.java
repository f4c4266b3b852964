package dev.countersign.domain.plan;

import dev.countersign.domain.id.RowId;
import dev.countersign.domain.row.Row;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What must still hold at each step of one item for it to be applied. */
final class Guards {
    private final Draft draft;
    private final Projection projection;
    private final Map<Integer, Map<RowId, Map<String, @Nullable String>>> bySteps = new HashMap<>();
    private final Map<Projection.Cell, Integer> changedAt = new HashMap<>();

    Guards(Draft draft, Projection projection) {
        this.draft = draft;
        this.projection = projection;
    }

    /** The row must exist at this step, with these columns as they were read. */
    void expect(int step, RowId id, Row row, Collection<String> columns) {
        Map<String, @Nullable String> expected = bySteps.computeIfAbsent(step, absent -> new LinkedHashMap<>())
                .computeIfAbsent(id, absent -> new LinkedHashMap<>());
        for (String column : columns) {
            Projection.Cell cell = new Projection.Cell(id, column);
            // Applying the earlier item would make this one a conflict, so the caller is told now.
            if (projection.isWritten(cell)) {
                throw draft.fault("key", "items_collide", column, id);
            }
            if (changedAt.getOrDefault(cell, step) >= step) {
                expected.put(column, row.values().get(column));
            }
        }
    }

    void changed(int step, Projection.Cell cell) {
        changedAt.putIfAbsent(cell, step);
    }

    Set<Projection.Cell> changed() {
        return changedAt.keySet();
    }

    List<Part.Guard> at(int step) {
        return bySteps.getOrDefault(step, Map.of()).entrySet().stream()
                .map(guard -> new Part.Guard(guard.getKey(), Collections.unmodifiableMap(guard.getValue())))
                .toList();
    }
}
