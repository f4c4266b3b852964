package dev.countersign.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The two tables that a run ends with. Each row is also shown as soon as it is known. */
final class Results {
    private final List<String> comparisons = new ArrayList<>();
    private final List<String> figures = new ArrayList<>();

    void atMost(double bar, String work, Samples ours, Samples theirs) {
        double ratio = ours.median() / theirs.median();
        compare(work, ours, theirs, ratio, "at most " + bar, ratio <= bar);
    }

    void atLeast(double bar, String work, Samples ours, Samples theirs) {
        double ratio = ours.median() / theirs.median();
        compare(work, ours, theirs, ratio, "at least " + bar, ratio >= bar);
    }

    void figure(String name, Object value) {
        add(figures, "| " + name + " | " + value + " |");
    }

    void print() {
        System.out.println("\n| Work | Countersign | Compared with | Ratio | Bar | Met |\n|---|---|---|---|---|---|");
        comparisons.forEach(System.out::println);
        System.out.println("\n| Figure | Value |\n|---|---|");
        figures.forEach(System.out::println);
    }

    private void compare(String work, Samples ours, Samples theirs, double ratio, String bar, boolean met) {
        add(
                comparisons,
                String.format(
                        Locale.ROOT,
                        "| %s | %s | %s | %.2f | %s | %s |",
                        work,
                        ours,
                        theirs,
                        ratio,
                        bar,
                        met ? "yes" : "no"));
    }

    private static void add(List<String> table, String row) {
        table.add(row);
        System.err.println(row);
    }
}
