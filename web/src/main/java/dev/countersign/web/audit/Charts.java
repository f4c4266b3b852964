package dev.countersign.web.audit;

import static java.util.stream.Collectors.toMap;

import dev.countersign.ledger.audit.Tally;
import dev.countersign.web.language.Formats;
import dev.countersign.web.shell.BarChart;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws the tallies of so many UTC days. */
record Charts(List<Tally> tallies, LocalDate first, int days, Formats formats) {
    static final List<Integer> SPANS = List.of(7, 30, 90);

    private static final int RANKED = 10;

    public List<BarChart> daily() {
        return List.of(
                byDay(Tally.Measure.REQUESTED, "requests"),
                byDay(Tally.Measure.REFUSED, "refusals"),
                byDay(Tally.Measure.UNDONE, "undone"));
    }

    public List<BarChart> ranked() {
        return Stream.of(
                        ranking("by_tier", counts(Tally.Measure.REQUESTED, Tally::tier)),
                        ranking("by_action", counts(Tally.Measure.REQUESTED, tally -> formats.action(tally.name()))),
                        waits(),
                        ranking("by_code", counts(Tally.Measure.REFUSED, Tally::name)))
                .filter(chart -> chart.highest() > 0)
                .toList();
    }

    private BarChart byDay(Tally.Measure measure, String title) {
        Map<LocalDate, Long> counts = counts(measure, Tally::day);
        return new BarChart(
                formats.text("charts." + title),
                first.datesUntil(first.plusDays(days))
                        .map(day -> new BarChart.Bar(
                                formats.time(
                                        "MMMd", day.atStartOfDay(formats.zone()).toInstant()),
                                counts.getOrDefault(day, 0L).doubleValue()))
                        .toList());
    }

    private BarChart waits() {
        Map<String, Long> counts = counts(Tally.Measure.QUORUM, Tally::name);
        int last = Tally.WAITS.size();
        return new BarChart(
                formats.text("charts.waits"),
                IntStream.rangeClosed(0, last)
                        .mapToObj(passed -> new BarChart.Bar(
                                formats.text(
                                        passed == last ? "charts.over" : "charts.under",
                                        formats.duration(Tally.WAITS.get(Math.min(passed, last - 1)))),
                                counts.getOrDefault(String.valueOf(passed), 0L).doubleValue()))
                        .toList());
    }

    private BarChart ranking(String title, Map<String, Long> counts) {
        return new BarChart(
                formats.text("charts." + title),
                counts.entrySet().stream()
                        .sorted(Map.Entry.<String, Long>comparingByValue()
                                .reversed()
                                .thenComparing(Map.Entry::getKey))
                        .limit(RANKED)
                        .map(count -> new BarChart.Bar(
                                count.getKey(), count.getValue().doubleValue()))
                        .toList());
    }

    private <K> Map<K, Long> counts(Tally.Measure measure, Function<Tally, K> key) {
        return tallies.stream()
                .filter(tally -> tally.measure() == measure)
                .collect(toMap(key, Tally::count, Long::sum));
    }
}
