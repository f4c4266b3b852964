package dev.countersign.domain.policy.load;

import java.util.Map;
import java.util.regex.Pattern;

/** What the things in a policy may be called. Names end up in X-IDs, addresses and comma-separated lists. */
final class Names {
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]{0,99}(?<!\\.)");

    private Names() {}

    /** The entries of a section, each under a name of the file's choosing. */
    static Map<String, Field> section(Field section, int most) {
        Map<String, Field> entries = section.entries();
        if (entries.size() > most) {
            section.error("There are more than " + most + " entries. Remove some.");
            return Map.of();
        }
        entries.forEach(Names::check);
        return entries;
    }

    static void check(String name, Field field) {
        if (!NAME.matcher(name).matches()) {
            field.error(Field.quote(name)
                    + " cannot be a name. Use up to 100 letters, digits, _ - and . with no space or colon.");
        }
    }

    static void reserved(String name, Field field) {
        field.error("The name " + Field.quote(name) + " is reserved. Choose another.");
    }
}
