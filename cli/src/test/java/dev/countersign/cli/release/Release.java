package dev.countersign.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.springframework.util.FileSystemUtils;

/** The release archives, made by scripts/package and unpacked outside the checkout, once for all tests. */
enum Release {
    FULL,
    SERVER;

    static final Path CHECKOUT = Path.of(System.getProperty("countersign.root"));

    private Path command;

    /** The system property {@code countersign.command} names another build to test instead. */
    synchronized Path command() {
        if (command == null) {
            String other = System.getProperty("countersign.command");
            command = other == null ? unpack() : Path.of(other);
        }
        return command;
    }

    /** A new directory that is removed when the tests end. */
    static Path scratch() {
        try {
            return Files.createTempDirectory(Scratch.ROOT, "");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private Path unpack() {
        Path home = scratch();
        String script = "tar -xzf \"$('%s/scripts/package' %s)\" --strip-components=1"
                .formatted(CHECKOUT, name().toLowerCase(Locale.ROOT));
        Program.shell(home, Map.of(), script).succeed();
        return home.resolve("countersign");
    }

    private static final class Scratch {
        static final Path ROOT = Path.of(System.getProperty("java.io.tmpdir"), "countersign-" + UUID.randomUUID());

        static {
            assertThat(ROOT.toFile().mkdir()).isTrue();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                Program.stopAll();
                FileSystemUtils.deleteRecursively(ROOT.toFile());
            }));
        }
    }
}
