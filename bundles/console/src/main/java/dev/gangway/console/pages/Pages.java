package dev.gangway.console.pages;

import static java.util.stream.Collectors.toMap;

import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.History;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.console.status.StatusTables;
import jakarta.servlet.Servlet;
import java.util.List;
import java.util.Map;
import org.apache.felix.webconsole.servlet.ServletConstants;
import org.apache.felix.webconsole.spi.BrandingPlugin;

/** All of Gangway's pages. */
public final class Pages {
    static final String ROOT = "/system/console/";

    /** The overview. Styles, scripts and images lie under it. */
    public static final String HOME = ROOT + "gangway";

    private Pages() {}

    public static BrandingPlugin branding() {
        return new Branding();
    }

    /** Each page's servlet, with the service properties that put it in the Web Console's menu. */
    public static Map<Servlet, Map<String, String>> servlets(
            DaemonStatus daemon, OperatorActions actions, History history) {
        StatusTables tables = new StatusTables(daemon);
        List<ConsolePage> pages = List.of(
                new OverviewPage(tables, history),
                new TablePage("gangway-routes", "Routes", "The longest path wins, by whole segments.", tables::routes),
                new PortholesPage(daemon, actions),
                new CachePage(daemon, actions),
                new TablePage(
                        "gangway-misses",
                        "Misses",
                        "The commonest reasons why responses and fragments had to be made, since the daemon started."
                                + " The share is of all that the route has asked the cache for, and the sample is the latest request.",
                        tables::misses),
                new InspectorPage(actions),
                new TablePage(
                        "gangway-deployments",
                        "Deployments",
                        "A jar that is refused leaves the version before it running.",
                        tables::deployments));
        return pages.stream()
                .collect(toMap(
                        page -> new PageServlet(page, pages),
                        page -> Map.of(
                                ServletConstants.PLUGIN_LABEL, page.label(),
                                ServletConstants.PLUGIN_TITLE, page.title(),
                                ServletConstants.PLUGIN_CATEGORY, "Gangway")));
    }
}
