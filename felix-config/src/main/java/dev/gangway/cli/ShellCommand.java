package dev.gangway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "shell",
        description = {
            "Run Gogo commands in a running daemon, a line at a time from stdin. \"help\" lists them.",
            "Unless stdin is a terminal, it stops at the first that fails, and exits with 1."
        })
final class ShellCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @Option(
            names = {"-c", "--command"},
            paramLabel = "LINE",
            description = "Run this line instead.")
    @Nullable
    String command;

    @Override
    public Integer call() throws IOException {
        if (command != null) {
            return RunningDaemon.askOnce(site.folder, "shell", command);
        }
        boolean interactive = isTerminal();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (RunningDaemon daemon = new RunningDaemon(site.folder)) {
            while (true) {
                System.out.print(interactive ? "g! " : "");
                System.out.flush();
                String line = in.readLine();
                if (line == null || line.strip().equals("exit")) {
                    return 0;
                }
                if (!line.isBlank() && daemon.ask("shell", line) != 0 && !interactive) {
                    return 1;
                }
            }
        }
    }

    /** {@link System#console} cannot tell on every Java. */
    private static boolean isTerminal() throws IOException {
        String device = Files.readSymbolicLink(Path.of("/proc/self/fd/0")).toString();
        return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    }
}
