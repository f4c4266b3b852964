package dev.countersign.targets;

import dev.countersign.domain.plan.Edit;
import java.util.List;
import java.util.Set;

/**
 * What edits have in common when one statement can make them all.
 *
 * @param keyed false for inserts whose key the database chooses
 */
record Shape(String resource, Edit.Kind kind, Set<String> columns, List<String> stamped, boolean keyed) {
    static Shape of(Edit edit) {
        boolean keyed = edit.kind() != Edit.Kind.INSERT || !edit.row().key().isEmpty();
        return new Shape(edit.row().resource(), edit.kind(), edit.values().keySet(), edit.stamped(), keyed);
    }
}
