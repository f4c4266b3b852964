package dev.countersign.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Repeated measurements of one thing. Any thread may add one. */
final class Samples {
    /** Up to this many, the spread is given as the range; beyond it, as the 5th to the 95th percentile. */
    private static final int FEW = 19;

    private final String unit;
    private final List<Double> values = new ArrayList<>();

    Samples(String unit) {
        this.unit = unit;
    }

    static double millis(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e6;
    }

    static double seconds(Runnable work) {
        return millis(work) / 1e3;
    }

    synchronized void add(double value) {
        values.add(value);
    }

    double median() {
        return percentile(50);
    }

    synchronized double percentile(int percent) {
        Collections.sort(values);
        return values.get(Math.max(0, (int) Math.ceil(values.size() * percent / 100.0) - 1));
    }

    @Override
    public synchronized String toString() {
        int tail = values.size() > FEW ? 5 : 0;
        return "%s %s (%s to %s)"
                .formatted(figure(median()), unit, figure(percentile(tail)), figure(percentile(100 - tail)));
    }

    static String figure(double value) {
        return new BigDecimal(Double.toString(value)).round(new MathContext(3)).toPlainString();
    }
}
