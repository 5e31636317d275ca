package dev.gangway.console.pages;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.History;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.console.status.StatusTables;
import dev.gangway.internal.site.Distribution;
import jakarta.servlet.Servlet;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.felix.webconsole.servlet.ServletConstants;
import org.apache.felix.webconsole.spi.BrandingPlugin;
import org.osgi.framework.BundleContext;

/** All of Gangway's pages. */
public final class Pages {
    static final String ROOT = "/system/console/";

    /** The overview. Styles, scripts and images lie under it. */
    public static final String HOME = ROOT + "gangway";

    private Pages() {}

    public static BrandingPlugin branding() {
        return new Branding();
    }

    /**
     * Returns what every page has in its head: a viewport, without which a phone shrinks the desktop layout, and the script that
     * mends Felix's markup. The script is told the ids of Gangway's own bundles, to hide the buttons that would be refused.
     */
    public static String head(BundleContext context, Distribution distribution) {
        return SafeHtml.of(
                        """
                        <meta name='viewport' content='width=device-width, initial-scale=1' />
                        <script defer src='{}/res/felix.js' data-shipped='{}' data-fixed='{}'></script>
                        """,
                        HOME,
                        ids(context, distribution::isShipped),
                        ids(context, distribution::isFixed))
                .toString();
    }

    private static String ids(BundleContext context, Predicate<String> byName) {
        return Stream.of(context.getBundles())
                .filter(bundle -> byName.test(String.valueOf(bundle.getSymbolicName())))
                .map(bundle -> Long.toString(bundle.getBundleId()))
                .collect(joining(" "));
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
