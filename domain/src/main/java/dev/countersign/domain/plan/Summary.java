package dev.countersign.domain.plan;

import dev.countersign.domain.policy.Policy;
import dev.countersign.domain.policy.SoftDelete;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a plan does, in a few lines and without any row's values.
 *
 * @param grace the shortest time for which its deletes can be undone; null if none is ever purged
 * @param irreversible how many of its changes could not be undone even at once
 */
public record Summary(List<Line> lines, @Nullable Duration grace, int irreversible) {
    /**
     * So many changes of one kind.
     *
     * @param kind {@code set}, {@code add}, {@code insert}, {@code delete}, {@code undelete} or {@code call}
     * @param on the resource, or for a call the target
     */
    public record Line(String kind, String on, List<String> columns, int count) {}

    public static Summary of(Plan plan, Policy policy) {
        Map<Line, Integer> counts = new LinkedHashMap<>();
        Set<Duration> graces = new HashSet<>();
        int irreversible = 0;
        for (Part part :
                plan.items().stream().flatMap(item -> item.parts().stream()).toList()) {
            if (part.call() != null) {
                counts.merge(new Line("call", plan.targets().get(part.step()), List.of(), 0), 1, Integer::sum);
                irreversible += part.call().undoPath() == null ? 1 : 0;
            }
            for (Edit edit : part.edits()) {
                SoftDelete softDelete = policy.resource(edit.row().resource()).softDelete();
                List<String> columns = Stream.concat(edit.values().keySet().stream(), edit.stamped().stream())
                        .toList();
                counts.merge(
                        new Line(
                                edit.kind().name().toLowerCase(Locale.ROOT),
                                edit.row().resource(),
                                columns,
                                0),
                        1,
                        Integer::sum);
                irreversible += edit.kind() == Edit.Kind.INSERT && softDelete == null ? 1 : 0;
                if (edit.kind() == Edit.Kind.DELETE && softDelete != null && !softDelete.keep()) {
                    graces.add(softDelete.grace());
                }
            }
        }
        List<Line> lines = new ArrayList<>();
        counts.forEach((line, count) -> lines.add(new Line(line.kind(), line.on(), line.columns(), count)));
        return new Summary(lines, graces.stream().min(Comparator.naturalOrder()).orElse(null), irreversible);
    }

    public int deletes() {
        return lines.stream()
                .filter(line -> line.kind().equals("delete"))
                .mapToInt(Line::count)
                .sum();
    }
}
