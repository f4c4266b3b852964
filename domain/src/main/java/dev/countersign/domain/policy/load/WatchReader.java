package dev.countersign.domain.policy.load;

import dev.countersign.domain.policy.Scalars;
import dev.countersign.domain.policy.Watch;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Reads {@code watch}. Each measure that is left out keeps its default. */
final class WatchReader {
    private WatchReader() {}

    static Watch watch(Field section) {
        Fields watch = section.keys("deletes_per_hour", "refusals_per_hour", "baseline");
        return new Watch(
                threshold(watch.optional("deletes_per_hour"), Watch.DEFAULT.deletesPerHour()),
                threshold(watch.optional("refusals_per_hour"), Watch.DEFAULT.refusalsPerHour()),
                threshold(watch.optional("baseline"), Watch.DEFAULT.baseline()));
    }

    private static Watch.Threshold threshold(Field entry, Watch.Threshold otherwise) {
        if (!entry.isPresent()) {
            return otherwise;
        }
        Fields levels = entry.keys("alert", "suspend");
        Double alert = level(levels.optional("alert"));
        Double suspend = level(levels.optional("suspend"));
        if (alert != null && suspend != null && alert > suspend) {
            levels.optional("alert")
                    .error("This is above `suspend`, so it would come too late. Swap them or lower it.");
        }
        return new Watch.Threshold(alert, suspend);
    }

    private static @Nullable Double level(Field field) {
        return field.as(
                        "a number above 0",
                        text -> Scalars.number(text)
                                .map(BigDecimal::doubleValue)
                                .filter(level -> level > 0 && Double.isFinite(level)))
                .orElse(null);
    }
}
