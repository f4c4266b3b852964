package dev.countersign.cli;

import dev.countersign.cli.embedded.TemporalBinary;
import picocli.CommandLine.Command;

@Command(name = "temporal-binary", description = "Find or fetch the Temporal binary, and print its path.")
final class TemporalBinaryCommand implements Runnable {
    private final Shell shell;

    TemporalBinaryCommand(Shell shell) {
        this.shell = shell;
    }

    @Override
    public void run() {
        shell.out()
                .println(new TemporalBinary(shell.environment(), shell.err()::println)
                        .find()
                        .orFail());
    }
}
