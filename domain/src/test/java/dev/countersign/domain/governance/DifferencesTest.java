package dev.countersign.domain.governance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.governance.Difference.Kind;
import dev.countersign.domain.policy.load.PolicyFile;
import dev.countersign.testing.Office;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class DifferencesTest {
    private final Authority office = Office.starter();

    @Test
    void aCommentMakesNoDifference() {
        assertThat(after("format: 1", "format: 1 # reviewed")).isEmpty();
    }

    @Test
    void gainsAndLossesNameTheRolesHolders() {
        assertThat(after("[customer.credit, view.customer]", "[customer.delete, view.customer]"))
                .containsExactly(
                        of(Kind.GAINS, "finance-admin", List.of("customer.delete"), List.of("finance1", "finance2")),
                        of(Kind.LOSES, "finance-admin", List.of("customer.credit"), List.of("finance1", "finance2")));
    }

    @Test
    void aShorterLockAndALostVetoAreBothWeakenings() {
        assertThat(after("time_lock: 24h", "time_lock: 1s", "veto: [auditor]", "veto: [operator]"))
                .containsExactly(
                        of(Kind.SHORTER_LOCK, "two-supers-and-a-day", Duration.ofHours(24), Duration.ofSeconds(1)),
                        of(Kind.VETO_LOST, "two-supers-and-a-day", List.of("auditor"), List.of()))
                .allMatch(difference -> difference.kind().loosens());
    }

    @Test
    void aLongerLockIsOnlyAnEdit() {
        assertThat(after("time_lock: 24h", "time_lock: 48h"))
                .containsExactly(of(Kind.RULE_EDITED, "two-supers-and-a-day"));
    }

    @Test
    void anActionThatTakesAWeakerRuleIsAWeakeningThoughNoRuleChanges() {
        assertThat(after("rollback: {approval: two-supers}", "rollback: {approval: one-finance}"))
                .containsExactly(
                        of(Kind.FEWER_APPROVALS, "rollback", 2, 1),
                        of(Kind.WIDER_POOL, "rollback", List.of("finance-admin"), List.of()),
                        of(Kind.OTHER_RULE, "rollback", "two-supers", "one-finance"));
    }

    @Test
    void aRaisedThresholdAnEditedStepAndALooserLimitAreEachNamed() {
        assertThat(after(
                        "total.amount > 1000",
                        "total.amount > 9000",
                        "{set: {name:",
                        "{set: {email:",
                        "per_hour: 100",
                        "per_hour: 900",
                        "grace: 7d",
                        "grace: 1h"))
                .containsExactly(
                        of(Kind.OTHER_CONDITIONS, "customer.credit", List.of("two-supers", "one-finance")),
                        of(Kind.OTHER_STEPS, "customer.rename"),
                        of(Kind.OTHER_RESOURCE, "customer"),
                        of(Kind.LIMITS, "tiers"));
    }

    private List<Difference> after(String... replacements) {
        return Differences.between(office.policy(), PolicyFile.load(Office.yamlReplacing(replacements)), office);
    }

    private static Difference of(Kind kind, Object... facts) {
        return new Difference(kind, List.of(facts));
    }
}
