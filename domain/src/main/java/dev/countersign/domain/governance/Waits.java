package dev.countersign.domain.governance;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.policy.Action;
import dev.countersign.domain.policy.Condition;
import dev.countersign.domain.policy.Policy;
import dev.countersign.domain.policy.Rule;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A time-lock cannot be dodged by first shortening it, or by first silencing those who could veto. */
public final class Waits {
    private Waits() {}

    /** The rule, held for as long as the locks that the amendment touches. */
    public static Rule extend(Rule rule, Authority before, Authority after, Amendment amendment) {
        List<Rule> touched = switch (amendment.action()) {
            case CHANGE_POLICY -> weakened(before, after);
            case INVITE, FREEZE, UNFREEZE -> List.of();
            default -> vetoedBy(before, before.withEmail(amendment.key()).orElseThrow());
        };
        return touched.stream().reduce(rule, Rule::waitingOut);
    }

    /** The time-locked rules in whose veto list the admin is. */
    public static List<Rule> vetoedBy(Authority authority, Admin admin) {
        return authority.policy().rules().values().stream()
                .filter(rule -> admin.isPerson() && rule.hasTimeLock() && authority.isIn(admin, rule.veto()))
                .toList();
    }

    /** The time-locked rules that some request would no longer have to wait out in full, or under the same eyes. */
    public static List<Rule> weakened(Authority before, Authority after) {
        Policy old = before.policy();
        Policy next = after.policy();
        Set<Rule> weakened = new LinkedHashSet<>();
        for (Rule rule : old.rules().values()) {
            if (!keeps(before, after, rule, next.rules().get(rule.name()))) {
                weakened.add(rule);
            }
        }
        if (old.override() != null
                && next.override() != null
                && !keeps(before, after, old.override(), next.override())) {
            weakened.add(old.override());
        }
        for (Action action : old.actions().values()) {
            Action successor = next.actions().get(action.name());
            List<Rule> ways = successor == null ? List.of() : successor.rules();
            for (int entry = 0; entry < action.approval().size(); entry++) {
                Rule rule = action.approval().get(entry).rule();
                // With other conditions, any of the new rules might take what this one took.
                List<Rule> heirs = successor != null && conditions(action).equals(conditions(successor))
                        ? List.of(successor.approval().get(entry).rule())
                        : ways;
                boolean bypassed = old.override() == null
                        && next.override() != null
                        && !keeps(before, after, rule, next.override());
                if (bypassed || !heirs.stream().allMatch(heir -> keeps(before, after, rule, heir))) {
                    weakened.add(rule);
                }
            }
        }
        return List.copyOf(weakened);
    }

    private static boolean keeps(Authority before, Authority after, Rule rule, @Nullable Rule heir) {
        return !rule.hasTimeLock()
                || (heir != null
                        && heir.timeLock().compareTo(rule.timeLock()) >= 0
                        && after.people(heir.veto()).containsAll(before.people(rule.veto())));
    }

    static List<Optional<Condition>> conditions(Action action) {
        return action.approval().stream()
                .map(entry -> Optional.ofNullable(entry.when()))
                .toList();
    }
}
