package dev.gangway.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "sessions", description = "End a user's sessions, on a running daemon and on all that share its store.")
final class SessionsCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @Option(
            names = "--end-user",
            paramLabel = "NAME",
            required = true,
            description = "The user's name, exactly as the front end or login gives it.")
    String user = "";

    @Override
    public Integer call() throws IOException {
        return RunningDaemon.askOnce(site.folder, "end-user", user);
    }
}
