package dev.countersign.cli.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SettingsPageTest {
    private static final Path ROOT = Path.of(System.getProperty("countersign.root"));
    private static final Pattern NAME = Pattern.compile("COUNTERSIGN_[A-Z_]*[A-Z](?![A-Z_<])");

    @Test
    void thePageListsOnceEachSettingThatTheCodeReadsAndNoOther() throws IOException {
        List<String> listed = Files.readAllLines(ROOT.resolve("docs/settings.md")).stream()
                .filter(line -> line.startsWith("| `COUNTERSIGN_"))
                .flatMap(line -> names(line.split("\\|", 3)[1]))
                .toList();

        assertThat(listed)
                .containsExactlyInAnyOrderElementsOf(namesIn("glob:{*/src/main/**.java,countersign,scripts/*}"));
    }

    @Test
    void noOtherPageNamesASettingThatDoesNotExist() throws IOException {
        assertThat(namesIn("glob:{docs/*.md,*.md}"))
                .isSubsetOf(namesIn("glob:{docs/settings.md,docker-compose.yml,deploy/**}"));
    }

    private static Set<String> namesIn(String glob) throws IOException {
        PathMatcher matcher = ROOT.getFileSystem().getPathMatcher(glob);
        Set<String> names = new TreeSet<>();
        try (Stream<Path> files = Files.walk(ROOT)) {
            for (Path file : files.filter(path -> matcher.matches(ROOT.relativize(path)))
                    .filter(Files::isRegularFile)
                    .toList()) {
                names(Files.readString(file)).forEach(names::add);
            }
        }
        return names;
    }

    private static Stream<String> names(String text) {
        return NAME.matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(name -> !name.startsWith("COUNTERSIGN_TARGETS_"));
    }
}
