package dev.countersign.domain.governance;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.governance.Difference.Kind;
import dev.countersign.domain.policy.Action;
import dev.countersign.domain.policy.Permissions;
import dev.countersign.domain.policy.Policy;
import dev.countersign.domain.policy.Role;
import dev.countersign.domain.policy.Rule;
import dev.countersign.domain.policy.Stage;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Works out who gains and loses what by a change of policy, and which rules get weaker. */
public final class Differences {
    private final Policy old;
    private final Policy next;
    private final List<Difference> found = new ArrayList<>();

    private Differences(Policy old, Policy next) {
        this.old = old;
        this.next = next;
    }

    /** What loosens comes first. Roles' holders are taken from {@code people}. */
    public static List<Difference> between(Policy old, Policy next, Authority people) {
        Differences differences = new Differences(old, next);
        Stream.concat(old.roles().keySet().stream(), next.roles().keySet().stream())
                .distinct()
                .forEach(role -> differences.compareRole(role, people));
        differences.compareRules();
        differences.compareActions();
        differences.compareTheRest();
        return differences.found.stream()
                .distinct()
                .sorted(Comparator.comparing(Difference::kind))
                .toList();
    }

    private void compareRole(String name, Authority people) {
        Optional<Role> before = Optional.ofNullable(old.roles().get(name));
        Optional<Role> after = Optional.ofNullable(next.roles().get(name));
        List<String> holders = people.admins().stream()
                .filter(admin ->
                        admin.status() != Admin.Status.REMOVED && admin.roles().contains(name))
                .map(Admin::name)
                .toList();
        Function<Optional<Role>, Set<String>> can = role -> role.map(Role::can).orElse(Set.of());
        Function<Optional<Role>, Set<String>> asks =
                role -> role.map(Role::escalates).orElse(Set.of());
        noteAny(Kind.GAINS, name, without(can.apply(after), can.apply(before)), holders);
        noteAny(Kind.LOSES, name, without(can.apply(before), can.apply(after)), holders);
        noteAny(Kind.MAY_ASK, name, without(asks.apply(after), asks.apply(before)), holders);
        if (before.isPresent() && after.isPresent()) {
            String tier = after.get().tier().name();
            noteIf(!before.get().tier().name().equals(tier), Kind.OTHER_TIER, name, tier, holders);
            noteIf(
                    !Objects.equals(before.get().perHour(), after.get().perHour())
                            || !before.get().excludes().equals(after.get().excludes()),
                    Kind.LIMITS,
                    "roles." + name);
        }
    }

    private void compareRules() {
        old.rules()
                .forEach((name, rule) -> Optional.ofNullable(next.rules().get(name))
                        .filter(heir -> !heir.equals(rule))
                        .ifPresent(heir -> noteIf(!noteWeakening(name, rule, heir), Kind.RULE_EDITED, name)));
        if (next.override() != null && old.override() == null) {
            noteIf(true, Kind.NEW_OVERRIDE, next.override().name());
        } else if (next.override() != null && old.override() != null) {
            compareChoice(Permissions.OVERRIDE, old.override(), next.override());
        }
    }

    private void compareActions() {
        without(old.actions().keySet(), next.actions().keySet())
                .forEach(name -> noteIf(true, Kind.DROPPED_ACTION, name));
        next.actions().forEach((name, action) -> {
            Action before = old.actions().get(name);
            List<String> rules =
                    action.rules().stream().map(Rule::name).distinct().toList();
            if (before == null) {
                noteIf(true, Kind.NEW_ACTION, name, rules);
                return;
            }
            noteIf(!work(before).equals(work(action)), Kind.OTHER_STEPS, name);
            if (Waits.conditions(before).equals(Waits.conditions(action))) {
                IntStream.range(0, action.approval().size())
                        .forEach(entry -> compareChoice(
                                name,
                                before.approval().get(entry).rule(),
                                action.approval().get(entry).rule()));
            } else {
                noteIf(true, Kind.OTHER_CONDITIONS, name, rules);
            }
        });
    }

    private void compareTheRest() {
        next.resources()
                .forEach((name, resource) ->
                        noteIf(!resource.equals(old.resources().get(name)), Kind.OTHER_RESOURCE, name));
        Function<Policy, List<List<Object>>> tiers = policy -> policy.tiers().stream()
                .map(tier -> List.<Object>of(
                        tier.name(),
                        Optional.ofNullable(tier.seats()),
                        Optional.ofNullable(tier.perHour()),
                        without(old.permissions(), tier.ceiling()).stream()
                                .filter(next.permissions()::contains)
                                .toList()))
                .toList();
        noteIf(!tiers.apply(old).equals(tiers.apply(next)), Kind.LIMITS, "tiers");
        noteIf(old.pendingDeletes() != next.pendingDeletes(), Kind.LIMITS, "limits");
        noteIf(!old.watch().equals(next.watch()), Kind.LIMITS, "watch");
    }

    /** A rule that keeps its name has been compared already. */
    private void compareChoice(String action, Rule rule, Rule heir) {
        if (!rule.name().equals(heir.name())) {
            noteIf(true, Kind.OTHER_RULE, action, rule.name(), heir.name());
            noteWeakening(action, rule, heir);
        }
    }

    private boolean noteWeakening(String subject, Rule rule, Rule heir) {
        int known = found.size();
        int approvals = sum(rule, Stage::approvals);
        noteIf(
                sum(heir, Stage::approvals) < approvals,
                Kind.FEWER_APPROVALS,
                subject,
                approvals,
                sum(heir, Stage::approvals));
        if (heir.needsApproval() && rule.needsApproval()) {
            for (int stage = 0;
                    stage < Math.min(rule.stages().size(), heir.stages().size());
                    stage++) {
                Stage before = rule.stages().get(stage);
                Stage after = heir.stages().get(stage);
                noteAny(Kind.WIDER_POOL, subject, without(after.widestPool(), before.widestPool()), List.of());
                noteAny(Kind.WIDER_POOL, subject, without(after.from(), before.from()), List.of());
                noteIf(after.requesterCounts() && !before.requesterCounts(), Kind.REQUESTER_COUNTS, subject);
            }
            noteIf(sum(heir, Stage::sites) < sum(rule, Stage::sites), Kind.FEWER_SITES, subject);
            noteIf(rule.passkey() && !heir.passkey(), Kind.NO_PASSKEY, subject);
        }
        noteIf(
                heir.timeLock().compareTo(rule.timeLock()) < 0,
                Kind.SHORTER_LOCK,
                subject,
                rule.timeLock(),
                heir.timeLock());
        noteAny(Kind.VETO_LOST, subject, without(rule.veto(), heir.veto()), List.of());
        return found.size() > known;
    }

    private void noteAny(Kind kind, String subject, List<String> names, List<String> holders) {
        noteIf(!names.isEmpty(), kind, subject, names, holders);
    }

    private void noteIf(boolean holds, Kind kind, Object... facts) {
        if (holds) {
            found.add(new Difference(kind, List.of(facts)));
        }
    }

    private static List<Object> work(Action action) {
        return List.of(
                Optional.ofNullable(action.resource()),
                action.input(),
                Optional.ofNullable(action.onlyIf()),
                action.steps());
    }

    private static int sum(Rule rule, ToIntFunction<Stage> measure) {
        return rule.stages().stream().mapToInt(measure).sum();
    }

    private static List<String> without(Collection<String> names, Collection<String> others) {
        return names.stream().filter(name -> !others.contains(name)).sorted().toList();
    }
}
