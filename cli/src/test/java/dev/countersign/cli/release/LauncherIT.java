package dev.countersign.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The options that the script gives the JVM. */
class LauncherIT {
    @Test
    void aServerUsesG1EvenOnOneCore() {
        assertThat(flags("serve", "COUNTERSIGN_JAVA_OPTS", "-XX:ActiveProcessorCount=1"))
                .contains("-XX:+UseG1GC");
    }

    @ParameterizedTest
    @CsvSource({
        "serve, COUNTERSIGN_JAVA_OPTS",
        "serve, JAVA_TOOL_OPTIONS",
        "verify, COUNTERSIGN_JAVA_OPTS",
        "verify, JAVA_TOOL_OPTIONS",
        "verify, JDK_JAVA_OPTIONS"
    })
    void theUsersCollectorReplacesOurs(String command, String variable) {
        assertThat(flags(command, variable, "-XX:+UseParallelGC")).contains("-XX:+UseParallelGC", "Usage");
    }

    private static String flags(String command, String variable, String option) {
        Map<String, String> settings = Map.of(variable, option + " -XX:+PrintCommandLineFlags");
        return new Program(Release.scratch(), settings, Release.SERVER.command(), command, "--help").succeed();
    }
}
