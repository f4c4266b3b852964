package dev.countersign.web;

import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Damages sound input, in the same ways on every run. */
public final class Mutations {
    private static final List<String> SCRAPS = List.of(
            "",
            " ",
            "\0",
            "\n",
            "\r",
            "\t",
            "\"",
            "'",
            "\\",
            "/",
            "..",
            "%",
            "_",
            ":",
            "@",
            ",",
            ";",
            ".",
            "-",
            "+",
            "{",
            "}",
            "[",
            "]",
            "0",
            "-1",
            "2147483648",
            "9".repeat(30),
            "1e999999999",
            "1e-999999999",
            "NaN",
            "null",
            "true",
            "é",
            "٣",
            "\u202e",
            "😀",
            "0000-00-00",
            "+999999999-12-31T23:59:59Z",
            "0000-01-01T00:00:00+18:00",
            "x".repeat(3_000));
    private static final List<String> JSON_VALUES = List.of(
            "null",
            "true",
            "[]",
            "{}",
            "[null]",
            "[[1]]",
            "-0",
            "1e999999999",
            "1e-999999999",
            "0." + "1".repeat(3_000),
            "\"\"",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "\"" + "x".repeat(5_000) + "\"",
            "\"+999999999-12-31T23:59:59Z\"");
    private static final Pattern JSON_VALUE = Pattern.compile("\"[^\"]*\"|[0-9.]+|false");

    private final Random random;

    public Mutations(long seed) {
        random = new Random(seed);
    }

    public <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    public String of(String text) {
        if (random.nextInt(4) == 0) {
            return oneOf(SCRAPS);
        }
        int start = random.nextInt(text.length() + 1);
        int end = Math.min(text.length(), start + random.nextInt(3));
        String changed = text.substring(0, start) + oneOf(SCRAPS) + text.substring(end);
        return random.nextInt(3) == 0 ? of(changed) : changed;
    }

    /** Mostly still JSON, so that it gets past the parser. */
    public String ofJson(String json) {
        MatchResult value = oneOf(JSON_VALUE.matcher(json).results().toList());
        return random.nextInt(3) == 0
                ? of(json)
                : json.substring(0, value.start()) + oneOf(JSON_VALUES) + json.substring(value.end());
    }
}
