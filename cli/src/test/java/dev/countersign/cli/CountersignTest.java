package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class CountersignTest {
    @Test
    void helpGoesToStandardOutput() {
        Run run = Run.of(Map.of(), "--help");
        assertThat(run.exitCode()).isZero();
        assertThat(run.out()).contains("Usage: countersign", "Exit codes");
    }

    @Test
    void noCommandIsWrongUsageAndListsTheCommands() {
        Run run = Run.of(Map.of());
        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.err()).contains("Commands:");
    }

    @Test
    void aMisspeltCommandIsWrongUsageAndGetsASuggestion() {
        Run run = Run.of(Map.of(), "temporal-binry");
        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(run.err()).contains("Did you mean: countersign temporal-binary");
    }

    @Test
    void aFailureIsOneLine() {
        Run run = Run.of(Map.of("COUNTERSIGN_TEMPORAL_BINARY", "/no/such/temporal"), "temporal-binary");
        assertThat(run.exitCode()).isEqualTo(1);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).contains("/no/such/temporal is not an executable file");
    }
}
