package dev.countersign.domain.refusal;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing wrong with what a caller sent.
 *
 * @param item counted from 0; null when it is about the request as a whole
 * @param fault names the sentence in {@code faults.properties}
 * @param details what that sentence needs
 */
public record InputError(@Nullable Integer item, String field, String fault, List<String> details) {
    public static InputError of(@Nullable Integer item, String field, String fault, Object... details) {
        return new InputError(
                item, field, fault, Stream.of(details).map(String::valueOf).toList());
    }

    public Refused refused() {
        return new Refused(new Refusal.InvalidInput(List.of(this)));
    }

    /** Refuses with every error at once, if there is any. */
    public static void refuseAny(List<InputError> errors) {
        if (!errors.isEmpty()) {
            throw new Refused(new Refusal.InvalidInput(List.copyOf(errors)));
        }
    }
}
