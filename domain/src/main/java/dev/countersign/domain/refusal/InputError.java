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
 * @param row as a spreadsheet numbers it, when the items came from a file
 */
public record InputError(
        @Nullable Integer item,
        String field,
        String fault,
        List<String> details,
        @Nullable Integer row) {
    public InputError(@Nullable Integer item, String field, String fault, List<String> details) {
        this(item, field, fault, details, null);
    }

    public static InputError of(@Nullable Integer item, String field, String fault, Object... details) {
        return new InputError(
                item, field, fault, Stream.of(details).map(String::valueOf).toList());
    }

    public InputError inRow(int number) {
        return new InputError(item, field, fault, details, number);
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
