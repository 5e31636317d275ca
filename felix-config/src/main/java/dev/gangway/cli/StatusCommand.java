package dev.gangway.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "status",
        description = {"Show how the daemon that serves a site is doing.", "Exits with 1 if there is none."})
final class StatusCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @Override
    public Integer call() throws IOException {
        return show(site.folder);
    }

    static int show(Path site) throws IOException {
        return RunningDaemon.askOnce(site, "status");
    }
}
