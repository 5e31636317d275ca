package dev.gangway.cli;

import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.Installation;
import dev.gangway.boot.LogLine;
import dev.gangway.boot.Logging;
import java.io.IOException;
import java.nio.file.Path;
import org.slf4j.event.Level;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** {@code gangway}. */
@Command(
        name = "gangway",
        description = "Assembles pages from cached fragments, runs CGI programs and serves Gopher.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT,
        subcommands = {
            DemoCommand.class,
            InitCommand.class,
            ServeCommand.class,
            CheckCommand.class,
            RenderCommand.class,
            GetCommand.class,
            WrapCommand.class,
            FrontCommand.class,
            StatusCommand.class,
            PurgeCommand.class,
            SessionsCommand.class,
            ShellCommand.class,
            HelpCommand.class,
        })
public final class Main {
    Main() {}

    public static void main(String[] arguments) {
        System.exit(isPlainStatus(arguments) ? status(Path.of(arguments[1])) : parseAndRun(arguments));
    }

    /** Monitors run it every few seconds, and setting up the parser would take several times as long as the command. */
    private static boolean isPlainStatus(String[] arguments) {
        return arguments.length == 2 && arguments[0].equals("status") && !arguments[1].startsWith("-");
    }

    private static int status(Path site) {
        try {
            return StatusCommand.show(site);
        } catch (CommandFailure | IOException failure) {
            return report(failure);
        }
    }

    private static int parseAndRun(String[] arguments) {
        int status = new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof CommandFailure || failure instanceof IOException)) {
                        throw failure;
                    }
                    return report(failure);
                })
                .execute(arguments);
        Logging.flush();
        return status;
    }

    private static int report(Exception failure) {
        LogLine.print(Level.ERROR, "gangway: " + (failure instanceof CommandFailure ? failure.getMessage() : failure));
        return failure instanceof CommandFailure refusal ? refusal.status() : 1;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Gangway " + Installation.version()};
        }
    }
}
