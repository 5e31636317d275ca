package dev.gangway.cli;

import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.Installation;
import dev.gangway.boot.LogLine;
import dev.gangway.boot.Logging;
import java.io.IOException;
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
            ShellCommand.class,
            HelpCommand.class,
        })
public final class Main {
    Main() {}

    public static void main(String[] arguments) {
        int status = new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof CommandFailure || failure instanceof IOException)) {
                        throw failure;
                    }
                    LogLine.print(
                            Level.ERROR,
                            "gangway: " + (failure instanceof CommandFailure ? failure.getMessage() : failure));
                    return failure instanceof CommandFailure refusal ? refusal.status() : 1;
                })
                .execute(arguments);
        Logging.flush();
        System.exit(status);
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Gangway " + Installation.version()};
        }
    }
}
