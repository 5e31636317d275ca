package dev.gangway.console.shell;

import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.Inspection;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.console.status.StatusTables;
import dev.gangway.console.status.TextTable;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.internal.status.PortholeStatus;
import java.util.List;
import org.apache.felix.service.command.Descriptor;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The Gogo commands that tell what the console's pages tell. */
@Component(
        service = SiteCommands.class,
        property = {
            "osgi.command.scope=gangway",
            "osgi.command.function=status",
            "osgi.command.function=routes",
            "osgi.command.function=portholes",
            "osgi.command.function=porthole",
            "osgi.command.function=restart",
            "osgi.command.function=cache",
            "osgi.command.function=misses",
            "osgi.command.function=purge",
            "osgi.command.function=trace",
            "osgi.command.function=deployments"
        })
public final class SiteCommands {
    private static final int PRODUCTS = 200;

    private final DaemonStatus daemon;
    private final StatusTables tables;
    private final OperatorActions actions;

    @Activate
    public SiteCommands(@Reference DaemonStatus daemon, @Reference OperatorActions actions) {
        this.daemon = daemon;
        this.tables = new StatusTables(daemon);
        this.actions = actions;
    }

    @Descriptor("show health, listeners and totals")
    public String status() {
        return tables.status().text();
    }

    @Descriptor("list the routes")
    public String routes() {
        return tables.routes().text();
    }

    @Descriptor("list the portholes, with their modes, workers and times")
    public String portholes() {
        return tables.portholes(daemon.portholes()).text();
    }

    @Descriptor("show a porthole's sales lines, last errors and stderr")
    public String porthole(@Descriptor("its key") String key) {
        PortholeStatus porthole = actions.porthole(key);
        return tables.portholes(List.of(porthole)).text() + "\n"
                + tables.messages(porthole).text();
    }

    @Descriptor("retire a porthole's workers, so that the next request starts new ones")
    public String restart(@Descriptor("its key") String key) {
        return actions.restart(key);
    }

    @Descriptor("show the cache, and up to " + PRODUCTS + " of its products")
    public String cache() {
        CacheStatus cache = daemon.cache(PRODUCTS);
        return StatusTables.summary(cache) + "\n\n"
                + tables.products(cache.products()).text();
    }

    @Descriptor("list the commonest reasons for cache misses, by route, each with a sample URL and a remedy")
    public String misses() {
        TextTable misses = tables.misses();
        return misses.text(misses.columns().indexOf("Why"));
    }

    @Descriptor("drop cached products")
    public String purge(@Descriptor("--tag TAG, --url URL, --prefix URL, --porthole KEY or --all") String... which) {
        return actions.purge(List.of(which));
    }

    @Descriptor("ask for a page, and show its tree of portholes with times and cache verdicts")
    public String trace(@Descriptor("a path or a whole URL, in quotes if it has a query") String url) {
        Inspection inspection = actions.inspect(url);
        return inspection.outcome().replaceAll("\\p{Cc}", " ") + "\n\n"
                + inspection.table().text();
    }

    @Descriptor("list the jars in deploy/, with the reason for each refusal")
    public String deployments() {
        return tables.deployments().text();
    }
}
