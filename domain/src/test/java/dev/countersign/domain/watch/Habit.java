package dev.countersign.domain.watch;

import java.util.Locale;
import java.util.Random;

/** An invented way of working honestly. Day 0 is a Monday. */
enum Habit {
    OCCASIONAL(1, 0.3),
    STEADY(8, 0.15),
    UNEVEN(8, 0.6),
    /** Steady, but three times as busy on the last two days of every thirty. */
    MONTH_END(8, 0.15),
    /** Steady, and in one working hour of forty also sends a file of 20 to 80 rows. */
    BATCHES(8, 0.15),
    /** Works round the clock, half as hard at night and half as hard again by day. */
    SERVICE(60, 0.15);

    private final double itemsPerHour;
    private final double unevenness;

    /** {@code unevenness} is the standard deviation of the logarithm of an hour's pace. */
    Habit(double itemsPerHour, double unevenness) {
        this.itemsPerHour = itemsPerHour;
        this.unevenness = unevenness;
    }

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** One admin's items in each minute. Admins differ: each works at between half and twice the habit's pace. */
    int[] minutes(int days, Random random) {
        double own = itemsPerHour * StrictMath.pow(2, 2 * random.nextDouble() - 1);
        int[] minutes = new int[days * 24 * 60];
        for (int hour = 0; hour < days * 24; hour++) {
            double pace = own * season(hour) * StrictMath.exp(unevenness * random.nextGaussian());
            if (pace == 0) {
                continue;
            }
            for (double at = gap(pace, random); at < 60; at += gap(pace, random)) {
                minutes[hour * 60 + (int) at]++;
            }
            if (this == BATCHES && random.nextInt(40) == 0) {
                minutes[hour * 60 + random.nextInt(60)] += 20 + random.nextInt(61);
            }
        }
        return minutes;
    }

    private double season(int hour) {
        int day = hour / 24;
        if (this == SERVICE) {
            return 1 - StrictMath.cos(2 * Math.PI * hour / 24) / 2;
        }
        if (day % 7 >= 5 || hour % 24 < 9 || hour % 24 >= 17) {
            return 0;
        }
        return this == MONTH_END && day % 30 >= 28 ? 3 : 1;
    }

    /** The minutes until the next item, when items arrive by chance. */
    private static double gap(double pace, Random random) {
        return -StrictMath.log(1 - random.nextDouble()) * 60 / pace;
    }
}
