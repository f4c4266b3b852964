package dev.countersign.web.csv;

import dev.countersign.domain.Limits;
import dev.countersign.domain.plan.Asked;
import dev.countersign.domain.policy.Action;
import dev.countersign.domain.policy.Resource;
import dev.countersign.domain.refusal.InputError;
import dev.countersign.domain.refusal.Refusal;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a file into items. What could be read in two ways is refused, never guessed. */
public final class CsvItems {
    private CsvItems() {}

    /** Refuses with every bad row at once. To have rows on the planner's errors too, use {@link #sheet}. */
    public static List<Asked> read(byte[] csv, Action action, @Nullable Resource resource) {
        Sheet sheet = sheet(csv, null, action, resource);
        InputError.refuseAny(sheet.errors());
        return sheet.items();
    }

    /**
     * Refuses only a file whose rows cannot be told apart; what is wrong with single rows is in the sheet.
     *
     * @param declared the sender's word on the encoding, which a byte-order mark overrules
     */
    public static Sheet sheet(byte[] csv, @Nullable Charset declared, Action action, @Nullable Resource resource) {
        if (csv.length > Limits.BODY_BYTES) {
            throw new Refusal.TooManyBytes(Limits.BODY_BYTES).refused();
        }
        Headings headings = new Headings(action, resource);
        Grid grid = Grid.of(Encoding.decode(csv, declared), headings);
        List<String> columns = headings.columns(grid.header());
        List<InputError> errors = new ArrayList<>(Titles.strays(grid, columns));
        Cells cells = new Cells(action, columns, grid);
        List<Asked> items = new ArrayList<>();
        for (Line line : grid.body()) {
            items.add(cells.item(line, items.size(), errors));
        }
        if (items.isEmpty() && errors.isEmpty()) {
            throw InputError.of(null, Grid.FILE, "csv_empty").refused();
        }
        return new Sheet(items, grid.body().stream().map(Line::row).toList(), errors);
    }
}
