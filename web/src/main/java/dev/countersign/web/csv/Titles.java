package dev.countersign.web.csv;

import dev.countersign.domain.refusal.InputError;
import java.util.List;
import java.util.regex.Pattern;

/** Tells a title above the header from an item that sorting has moved there, which must not be lost. */
final class Titles {
    private static final Pattern WORD = Pattern.compile("\\p{L}[\\p{L}_:-]*+");

    private Titles() {}

    static List<InputError> strays(Grid grid, List<String> columns) {
        int key = Math.max(0, columns.indexOf(Headings.KEY));
        return grid.above().stream()
                .filter(line -> couldBeAnItem(line, key, grid))
                .map(line -> InputError.of(
                                null,
                                Grid.FILE,
                                "csv_above_header",
                                grid.header().row())
                        .inRow(line.row()))
                .toList();
    }

    private static boolean couldBeAnItem(Line line, int key, Grid grid) {
        String cell = Line.bare(line.cell(key));
        if (cell.isEmpty()) {
            return line.filled() > 1;
        }
        Shape shape = Shape.of(cell);
        boolean likeTheKeys = grid.body().stream().anyMatch(item -> Shape.of(Line.bare(item.cell(key))) == shape);
        boolean asFull = line.filled() > 1 || grid.header().filled() == 1;
        return shape == Shape.NUMBER || (asFull && (shape == Shape.CODE || likeTheKeys));
    }

    private enum Shape {
        NUMBER,
        WORD,
        PHRASE,
        CODE;

        static Shape of(String cell) {
            if (cell.chars().allMatch(Character::isDigit)) {
                return NUMBER;
            }
            return cell.contains(" ") ? PHRASE : Titles.WORD.matcher(cell).matches() ? WORD : CODE;
        }
    }
}
