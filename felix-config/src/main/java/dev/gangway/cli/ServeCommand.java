package dev.gangway.cli;

import dev.gangway.api.site.Site;
import dev.gangway.boot.Instance;
import dev.gangway.boot.Serving;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "serve",
        description = {
            "Serve a site in the foreground.",
            "Prints a line that starts \"gangway ready\" once every listener answers. On SIGTERM it finishes the requests"
                    + " under way, for 30 s at most."
        })
final class ServeCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @Override
    public Integer call() throws Exception {
        try (Instance instance = Instance.load(Site.Purpose.SERVE, site.folder)) {

            instance.warnOfRoot();
            Serving.asDaemon(instance);
            return 0;
        }
    }
}
