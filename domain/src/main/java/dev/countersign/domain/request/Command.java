package dev.countersign.domain.request;

import org.jspecify.annotations.Nullable;

/**
 * A move, with what goes with it.
 *
 * @param digest what a voter saw
 */
public record Command(
        Move move, @Nullable String digest, @Nullable String comment) {
    public Command {
        comment = comment == null || comment.isBlank() ? null : comment.strip();
    }

    public static Command approve(String digest) {
        return new Command(Move.APPROVE, digest, null);
    }

    public static Command of(Move move, @Nullable String comment) {
        return new Command(move, null, comment);
    }
}
