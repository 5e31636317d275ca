package dev.gangway.cli;

import static java.util.Objects.requireNonNull;

import dev.gangway.boot.CommandFailure;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "help", description = "List the commands, or the options of one.")
final class HelpCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "COMMAND", description = "Such as serve.")
    @Nullable
    String name;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public Integer call() {
        CommandLine gangway = requireNonNull(spec.commandLine().getParent());
        CommandLine command = name == null ? gangway : gangway.getSubcommands().get(name);
        if (command == null) {
            throw CommandFailure.usage("there is no command " + name + "; gangway help lists them");
        }
        command.usage(System.out);
        return 0;
    }
}
