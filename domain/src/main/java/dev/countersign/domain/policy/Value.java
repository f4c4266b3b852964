package dev.countersign.domain.policy;

/**
 * What a step writes.
 *
 * @param text the literal with every digit it was written with, or the name of the input or column
 */
public record Value(Source source, String text) {
    public enum Source {
        TEXT,
        NUMBER,
        BOOLEAN,
        NULL,
        KEY,
        NOW,
        REQUEST,
        INPUT,
        ROW
    }
}
