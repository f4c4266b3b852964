package dev.countersign.cli;

import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "completion",
        description = "Print a completion script for bash and zsh.",
        footer = "%nLoad it with: source <(countersign completion)")
final class CompletionCommand implements Runnable {
    private final CommandLine root;

    CompletionCommand(CommandLine root) {
        this.root = root;
    }

    @Override
    public void run() {
        root.getOut().print(AutoComplete.bash(root.getCommandName(), root));
    }
}
