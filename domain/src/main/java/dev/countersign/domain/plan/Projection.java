package dev.countersign.domain.plan;

import dev.countersign.domain.id.RowId;
import dev.countersign.domain.row.ColumnType;
import dev.countersign.domain.row.Row;
import dev.countersign.domain.row.Table;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rows as they will be once the items planned so far have been applied. It matters when items share a row. */
final class Projection {
    private static final DateTimeFormatter POSTGRESQL = new DateTimeFormatterBuilder()
            .appendPattern("uuuu-MM-dd HH:mm:ss")
            .appendFraction(ChronoField.NANO_OF_SECOND, 0, 6, true)
            .toFormatter(Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    record Cell(RowId row, String column) {}

    private record Written(int item, @Nullable String value) {}

    private final Map<Cell, Written> written = new HashMap<>();
    private final Instant now;

    Projection(Instant now) {
        this.now = now.truncatedTo(ChronoUnit.MICROS);
    }

    @Nullable
    String value(Cell cell, Row row) {
        Written earlier = written.get(cell);
        return earlier == null ? row.values().get(cell.column()) : earlier.value();
    }

    /** The last item that changed the cell. */
    Optional<Integer> writer(Cell cell) {
        return Optional.ofNullable(written.get(cell)).map(Written::item);
    }

    void write(Cell cell, @Nullable String value, int item) {
        written.put(cell, new Written(item, value));
    }

    /** Stands in the diff for the time of applying, which is not known yet. */
    String stamp(Table.Column column) {
        if (column.type() == ColumnType.DATE) {
            return LocalDate.ofInstant(now, ZoneOffset.UTC).toString();
        }
        return POSTGRESQL.format(now) + (column.declared().contains("without time zone") ? "" : "+00");
    }
}
