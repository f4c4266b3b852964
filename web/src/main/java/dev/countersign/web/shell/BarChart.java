package dev.countersign.web.shell;

import java.util.List;
import java.util.Locale;

/**
 * What the fragments {@code chart} and {@code ranking} draw. Positions are percentages, so that the bars stretch with
 * the page while the text keeps its size.
 *
 * @param levels dashed lines across the chart, such as a baseline
 */
public record BarChart(String title, List<Bar> bars, List<Level> levels) {
    private static final double HEADROOM = 1.2;
    private static final double FILLED = 0.72;
    private static final int FEWEST_SLOTS = 8;

    /** A {@code flagged} bar is drawn in the colour of danger. */
    public record Bar(String label, double value, boolean flagged) {
        public Bar(String label, double value) {
            this(label, value, false);
        }
    }

    public record Level(String label, double value) {}

    public BarChart(String title, List<Bar> bars) {
        this(title, bars, List.of());
    }

    public double highest() {
        return bars.stream().mapToDouble(Bar::value).max().orElse(0);
    }

    /** The labels under the first and the last bar. */
    public List<String> ends() {
        return bars.size() <= 2
                ? bars.stream().map(Bar::label).toList()
                : List.of(bars.get(0).label(), bars.get(bars.size() - 1).label());
    }

    public String left(int index) {
        return percent((index + 0.5) / bars.size() - share() / 2);
    }

    public String width() {
        return percent(share());
    }

    public String top(double value) {
        return percent(1 - value / scale());
    }

    public String height(double value) {
        return percent(value / scale());
    }

    private double share() {
        return FILLED / Math.max(FEWEST_SLOTS, bars.size());
    }

    private double scale() {
        double most = Math.max(
                highest(), levels.stream().mapToDouble(Level::value).max().orElse(0));
        return most > 0 ? most * HEADROOM : 1;
    }

    private static String percent(double fraction) {
        return String.format(Locale.ROOT, "%.2f%%", fraction * 100);
    }
}
