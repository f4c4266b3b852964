package dev.countersign.domain.policy;

/** What someone wrote, made fit to be repeated in a message: short, on one line, and storable. */
public final class Excerpt {
    private static final int LONGEST = 200;

    private Excerpt() {}

    public static String of(String text) {
        StringBuilder excerpt = new StringBuilder();
        text.codePoints().limit(LONGEST).forEach(point -> excerpt.appendCodePoint(printable(point)));
        return excerpt.length() < text.length() ? excerpt + "…" : excerpt.toString();
    }

    private static int printable(int point) {
        if (Character.isWhitespace(point)) {
            return ' ';
        }
        return Character.isISOControl(point) || Character.getType(point) == Character.SURROGATE ? '?' : point;
    }
}
