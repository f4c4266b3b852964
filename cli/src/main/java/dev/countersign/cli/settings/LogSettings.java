package dev.countersign.cli.settings;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** How a server logs. */
public record LogSettings(Optional<Path> file, boolean json) {
    public static LogSettings from(Map<String, String> environment) {
        Variables variables = new Variables(environment);
        return new LogSettings(
                variables.text("COUNTERSIGN_LOG_FILE").map(Path::of),
                variables
                        .matching("COUNTERSIGN_LOG_FORMAT", "text|json", "text or json")
                        .equals(Optional.of("json")));
    }
}
