package dev.countersign.domain.policy.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.domain.policy.BuiltIn;
import dev.countersign.domain.policy.Policy;
import dev.countersign.domain.policy.Rule;
import dev.countersign.domain.policy.Tier;
import dev.countersign.domain.policy.Watch;
import dev.countersign.testing.Examples;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PolicyFileTest {
    private static final String STARTER = Examples.read("starter/policy.yaml");

    @Test
    void theStarterLoadsAsWritten() {
        Policy policy = PolicyFile.load(STARTER);

        assertThat(policy.yaml()).isEqualTo(STARTER);
        assertThat(policy.tiers())
                .extracting(Tier::name)
                .containsExactly("super", "infra", "domain", "lead", "regular");
        assertThat(policy.action("deploy.production").isGate()).isTrue();
        assertThat(policy.action("customer.credit").rules())
                .extracting(Rule::name)
                .containsExactly("two-supers", "one-finance");
        assertThat(policy.action("admin.invite").input()).isEqualTo(BuiltIn.INVITE.input());
        assertThat(policy.override().timeLock()).isEqualTo(Duration.ofHours(24));
        assertThat(policy.pendingDeletes()).isEqualTo(10_000);
        assertThat(policy.watch()).isEqualTo(Watch.DEFAULT);
        assertThat(PolicyFile.load(STARTER)).isEqualTo(policy);
    }
}
