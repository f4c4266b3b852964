package dev.countersign.web.request;

import dev.countersign.domain.refusal.InputError;
import dev.countersign.web.language.Formats;
import dev.countersign.web.shell.Problems;

/** Before something that cannot be undone, the name of its action must be typed. It guards against haste, not malice. */
public final class Confirmation {
    public static final String FIELD = "confirm";

    private Confirmation() {}

    public static void require(String action, String typed) {
        if (!typed.strip().equalsIgnoreCase(action)) {
            throw InputError.of(null, FIELD, "input_pattern", action).refused();
        }
    }

    public static Problems missed(String action, Formats formats) {
        return Problems.of(FIELD, formats.text("decide.confirm.missed", action));
    }
}
