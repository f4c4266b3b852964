package dev.countersign.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.countersign.cli.Failure;
import dev.countersign.cli.UserFiles;
import dev.countersign.cli.server.FoundingFiles;
import dev.countersign.cli.server.FoundingFiles.Source;
import dev.countersign.domain.policy.load.ShortWaits;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a demo is made from.
 *
 * @param scripts for each target that gets a database, the SQL that fills it
 */
record Example(FoundingFiles files, Map<String, Source> scripts, boolean builtIn) {
    static final String LEDGER = "ledger";
    private static final long LARGEST_SCRIPT = 256L << 20;

    static Example marketplace() {
        Source policy = packaged("policy.yaml");
        return new Example(
                FoundingFiles.check(
                        new Source(policy.name(), ShortWaits.apply(policy.text())), packaged("admins.yaml")),
                Map.of("shop", packaged("shop.sql")),
                true);
    }

    static Example in(Path directory) {
        if (!Files.isDirectory(directory)) {
            throw Failure.usage(directory + " is not a directory. Name one that holds policy.yaml and admins.yaml.");
        }
        FoundingFiles files = FoundingFiles.check(
                Source.read(directory.resolve("policy.yaml")), Source.read(directory.resolve("admins.yaml")));
        Map<String, Source> scripts = new TreeMap<>();
        try (DirectoryStream<Path> found = Files.newDirectoryStream(directory, "[!.]*.sql")) {
            for (Path file : found) {
                String target = file.getFileName().toString().replaceFirst("\\.sql$", "");
                if (target.equals(LEDGER)) {
                    throw Failure.refused(
                            file + ": in a demo, that is the name of Countersign's own database. Rename the target.");
                }
                scripts.put(target, Source.read(file, LARGEST_SCRIPT));
            }
        } catch (IOException failure) {
            throw UserFiles.unreadable(directory, failure);
        }
        return new Example(files, scripts, false);
    }

    private static Source packaged(String name) {
        try (InputStream bytes = requireNonNull(Example.class.getResourceAsStream("starter/" + name), name)) {
            return new Source("the built-in " + name, new String(bytes.readAllBytes(), UTF_8));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
