package dev.gangway.console.admin;

import dev.gangway.console.pages.Pages;
import dev.gangway.console.shell.BundleRules;
import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.History;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.internal.site.Distribution;
import jakarta.servlet.Filter;
import jakarta.servlet.Servlet;
import java.util.Map;
import org.apache.felix.http.jetty.ConnectorFactory;
import org.apache.felix.webconsole.spi.BrandingPlugin;
import org.apache.felix.webconsole.spi.SecurityProvider;
import org.osgi.framework.BundleContext;
import org.osgi.service.servlet.whiteboard.HttpWhiteboardConstants;
import org.osgi.service.servlet.whiteboard.Preprocessor;

/** Offers Jetty and the Felix Web Console what Gangway adds to them. Its classes load only once theirs can. */
final class WebConsole {
    private static final Map<String, String> EVERY_PAGE = Map.of(
            HttpWhiteboardConstants.HTTP_WHITEBOARD_FILTER_PATTERN, "/*",
            HttpWhiteboardConstants.HTTP_WHITEBOARD_CONTEXT_SELECT,
                    "(osgi.http.whiteboard.context.name=org.apache.felix.webconsole)");

    /** What the services are made from. */
    record Parts(
            AdminSocket socket,
            Password password,
            Distribution distribution,
            DaemonStatus daemon,
            OperatorActions actions,
            History history) {}

    private WebConsole() {}

    /** The socket comes last, so that no request meets a console that is half there. */
    static void register(BundleContext context, Registrations services, Parts parts) {
        services.add(Preprocessor.class, new AccessFilter());
        // felix.properties names this id, which turns Felix's own password off whether or not this bundle is running.
        services.add(
                SecurityProvider.class,
                new BasicLogin(parts.password(), new LoginThrottle(System::nanoTime)),
                Map.of(SecurityProvider.PROPERTY_ID, "gangway"));
        services.add(
                Servlet.class,
                new ProbeServlet(parts.daemon()),
                Map.of(
                        HttpWhiteboardConstants.HTTP_WHITEBOARD_SERVLET_PATTERN,
                        ProbeServlet.PATHS.toArray(String[]::new)));
        services.add(Filter.class, new ShippedBundleFilter(context, new BundleRules(parts.distribution())), EVERY_PAGE);
        services.add(Filter.class, new HeadFilter(() -> Pages.head(context, parts.distribution())), EVERY_PAGE);
        services.add(BrandingPlugin.class, Pages.branding());
        Pages.servlets(parts.daemon(), parts.actions(), parts.history())
                .forEach((servlet, properties) -> services.add(Servlet.class, servlet, properties));
        services.add(ConnectorFactory.class, new AdminConnectorFactory(parts.socket()));
    }
}
