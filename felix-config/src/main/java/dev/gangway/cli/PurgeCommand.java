package dev.gangway.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "purge", description = "Drop cached products from a running daemon, and from all that share its store.")
final class PurgeCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @ArgGroup(multiplicity = "1")
    Which which = new Which();

    static final class Which {
        @Option(
                names = "--tag",
                paramLabel = "TAG",
                description = "Those that have this tag, from a sales line or from a back end.")
        @Nullable
        String tag;

        @Option(
                names = "--url",
                paramLabel = "URL",
                description =
                        "The responses for one URL, and the products that vary by its path. A path stands for every host.")
        @Nullable
        String url;

        @Option(names = "--prefix", paramLabel = "URL", description = "The same for a path and everything under it.")
        @Nullable
        String prefix;

        @Option(names = "--porthole", paramLabel = "KEY", description = "Those of one porthole.")
        @Nullable
        String porthole;

        @Option(names = "--all", description = "Every one.")
        boolean all;
    }

    @Override
    public Integer call() throws IOException {
        if (which.tag != null) {
            return RunningDaemon.askOnce(site.folder, "purge", "--tag", which.tag);
        } else if (which.url != null) {
            return RunningDaemon.askOnce(site.folder, "purge", "--url", which.url);
        } else if (which.prefix != null) {
            return RunningDaemon.askOnce(site.folder, "purge", "--prefix", which.prefix);
        } else if (which.porthole != null) {
            return RunningDaemon.askOnce(site.folder, "purge", "--porthole", which.porthole);
        }
        return RunningDaemon.askOnce(site.folder, "purge", "--all");
    }
}
