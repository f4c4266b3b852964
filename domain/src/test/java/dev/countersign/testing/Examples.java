package dev.countersign.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the files under {@code examples/}. */
public final class Examples {
    private Examples() {}

    public static Path path(String name) {
        return Path.of(System.getProperty("countersign.root"), "examples", name);
    }

    public static String read(String name) {
        try {
            return Files.readString(path(name));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
