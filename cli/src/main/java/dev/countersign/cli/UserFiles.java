package dev.countersign.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads files that are named on the command line. */
public final class UserFiles {
    private UserFiles() {}

    public static byte[] read(Path file, long limit) {
        try (InputStream stream = Files.newInputStream(file)) {
            byte[] bytes = stream.readNBytes(Math.toIntExact(limit + 1));
            checkSize(file, bytes.length, limit);
            return bytes;
        } catch (IOException failure) {
            throw unreadable(file, failure);
        }
    }

    public static void checkSize(Path file, long size, long limit) {
        if (size > limit) {
            throw Failure.refused(file + " is larger than the limit of " + (limit >> 20) + " MiB.");
        }
    }

    public static Failure unreadable(Path file, IOException failure) {
        String why = failure instanceof AccessDeniedException ? "permission denied" : failure.getMessage();
        return Failure.usage("Cannot read " + file + ": "
                + (failure instanceof NoSuchFileException ? "there is no such file" : why) + ".");
    }
}
