package dev.countersign.domain.policy.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.countersign.domain.refusal.FileError;
import dev.countersign.domain.refusal.Refusal;
import dev.countersign.domain.refusal.Refused;
import dev.countersign.testing.Examples;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The starter policy, and what goes wrong when it is edited. */
final class Starter {
    static final String POLICY = Examples.read("starter/policy.yaml");

    private Starter() {}

    static String with(String old, String replacement) {
        assertThat(POLICY).contains(old);
        return POLICY.replaceFirst(Pattern.quote(old), Matcher.quoteReplacement(replacement));
    }

    static int lineOf(String text) {
        return YamlText.lineAt(POLICY, POLICY.indexOf(text));
    }

    static List<FileError> errors(Runnable load) {
        Refused refused = catchThrowableOfType(Refused.class, load::run);
        assertThat(refused).as("the refusal").isNotNull();
        return ((Refusal.InvalidPolicy) refused.refusal()).errors();
    }
}
