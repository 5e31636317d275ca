package dev.gangway.console.admin;

import dev.gangway.api.site.Distribution;
import dev.gangway.console.pages.Pages;
import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.History;
import dev.gangway.console.status.OperatorActions;
import jakarta.servlet.Servlet;
import java.util.Dictionary;
import java.util.Map;
import org.apache.felix.http.jetty.ConnectorFactory;
import org.apache.felix.webconsole.spi.SecurityProvider;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.servlet.whiteboard.HttpWhiteboardConstants;
import org.osgi.service.servlet.whiteboard.Preprocessor;

/** Offers Jetty and the Felix Web Console what Gangway adds to them. Its classes load only once theirs can. */
final class WebConsole {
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
    static void register(BundleContext context, Parts parts) {
        context.registerService(Preprocessor.class, new AccessFilter(), null);
        // felix.properties names this id, which turns Felix's own password off whether or not this bundle is running.
        context.registerService(
                SecurityProvider.class,
                new BasicLogin(parts.password()),
                property(SecurityProvider.PROPERTY_ID, "gangway"));
        context.registerService(
                Servlet.class,
                new ProbeServlet(parts.daemon()),
                property(
                        HttpWhiteboardConstants.HTTP_WHITEBOARD_SERVLET_PATTERN,
                        ProbeServlet.PATHS.toArray(String[]::new)));
        context.registerService(
                jakarta.servlet.Filter.class,
                new FixedBundleFilter(context, parts.distribution()),
                FrameworkUtil.asDictionary(Map.of(
                        HttpWhiteboardConstants.HTTP_WHITEBOARD_FILTER_PATTERN,
                        "/*",
                        HttpWhiteboardConstants.HTTP_WHITEBOARD_CONTEXT_SELECT,
                        "(osgi.http.whiteboard.context.name=org.apache.felix.webconsole)")));
        Pages.register(context, parts.daemon(), parts.actions(), parts.history());
        context.registerService(ConnectorFactory.class, new AdminConnectorFactory(parts.socket()), null);
    }

    private static Dictionary<String, Object> property(String name, Object value) {
        return FrameworkUtil.asDictionary(Map.of(name, value));
    }
}
