package dev.countersign.domain.undo;

import static java.util.Objects.requireNonNull;

import dev.countersign.domain.change.Change;
import dev.countersign.domain.id.RowId;
import dev.countersign.domain.plan.Edit;
import dev.countersign.domain.plan.Marks;
import dev.countersign.domain.plan.Outcome;
import dev.countersign.domain.plan.Part;
import dev.countersign.domain.policy.Policy;
import dev.countersign.domain.policy.Resource;
import dev.countersign.domain.policy.SoftDelete;
import dev.countersign.domain.row.Table;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How one change is undone, or why it cannot be. */
public sealed interface Undo {
    /** {@code part.step()} is 0; the caller gives it its place. */
    record Possible(String target, Part part) implements Undo {
        public Part inStep(int step) {
            return new Part(step, part.guards(), part.edits(), part.call());
        }
    }

    record Impossible(Outcome outcome, String detail) implements Undo {}

    static Undo of(Done done, Policy policy, Function<Resource, Optional<Table>> tables) {
        Effect effect = done.effect();
        Optional<Impossible> obstacle = obstacle(effect == null ? Deletion.PURGED : done.deletion());
        if (effect == null || obstacle.isPresent()) {
            return obstacle.orElseThrow();
        }
        if (effect.call() != null) {
            return ofCall(effect, effect.call());
        }
        Change change = requireNonNull(effect.change());
        Resource resource = policy.resources().get(change.row().resource());
        Table table = resource != null && resource.isSameTableAs(requireNonNull(done.resource()))
                ? tables.apply(resource).orElse(null)
                : null;
        if (resource == null
                || table == null
                || !table.columns().keySet().containsAll(change.after().keySet())) {
            return new Impossible(Outcome.IRREVERSIBLE, "The table or column that it changed is no longer governed.");
        }
        return ofChange(change, resource, table);
    }

    /** Why a deletion in this state cannot be undone. */
    static Optional<Impossible> obstacle(@Nullable Deletion deletion) {
        if (deletion == null || deletion.isInTrash()) {
            return Optional.empty();
        }
        return Optional.of(
                deletion == Deletion.PURGED || deletion == Deletion.PURGING
                        ? new Impossible(Outcome.IRREVERSIBLE, "The row has been purged.")
                        : new Impossible(Outcome.CONFLICT, "This deletion is no longer in the trash."));
    }

    private static Undo ofCall(Effect effect, Part.Call call) {
        if (effect.uncertain()) {
            return new Impossible(Outcome.IRREVERSIBLE, "It is not known whether the call took effect.");
        }
        return call.undoPath() == null
                ? new Impossible(Outcome.IRREVERSIBLE, "The call has no undo.")
                : new Possible(
                        effect.target(),
                        new Part(0, List.of(), List.of(), new Part.Call(call.undoPath(), call.body(), null)));
    }

    private static Undo ofChange(Change change, Resource resource, Table table) {
        RowId row = change.row();
        SoftDelete softDelete = resource.softDelete();
        return switch (change.kind()) {
            case SET -> edit(resource, change.after(), new Edit(Edit.Kind.SET, row, change.before(), List.of()));
            case DELETE ->
                edit(resource, change.after(), new Edit(Edit.Kind.UNDELETE, row, change.before(), List.of()));
            case ADD -> subtract(change, resource);
            case INSERT ->
                softDelete == null
                        ? new Impossible(Outcome.IRREVERSIBLE, "Rows of " + resource.name() + " cannot be deleted.")
                        : edit(
                                resource,
                                change.after(),
                                Marks.delete(
                                        row,
                                        softDelete,
                                        table.column(softDelete.column()).type()));
            case UNDELETE ->
                new Impossible(Outcome.IRREVERSIBLE, "A restore is not undone. Ask to delete the row again.");
        };
    }

    private static Undo subtract(Change change, Resource resource) {
        Map<String, @Nullable String> amounts = new LinkedHashMap<>();
        for (String column : change.after().keySet()) {
            Optional<BigDecimal> before = Amounts.parse(change.before().get(column));
            Optional<BigDecimal> after = Amounts.parse(change.after().get(column));
            if (before.isEmpty() || after.isEmpty()) {
                return new Impossible(Outcome.IRREVERSIBLE, "The column " + column + " did not hold a finite number.");
            }
            amounts.put(column, before.get().subtract(after.get()).toPlainString());
        }
        return edit(resource, Map.of(), new Edit(Edit.Kind.ADD, change.row(), amounts, List.of()));
    }

    private static Undo edit(Resource resource, Map<String, @Nullable String> expected, Edit edit) {
        return new Possible(
                resource.target(), new Part(0, List.of(new Part.Guard(edit.row(), expected)), List.of(edit), null));
    }
}
