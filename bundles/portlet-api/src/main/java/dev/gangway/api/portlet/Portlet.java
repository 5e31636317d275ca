package dev.gangway.api.portlet;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A porthole written in Java. Name the class in {@code META-INF/services/dev.gangway.api.portlet.Portlet} (or register it
 * as an OSGi service) and put the jar in the site's {@code deploy} folder.
 *
 * <pre>{@code
 * public final class Hello implements Portlet {
 *     public String key() { return "hello"; }
 *
 *     public void render(PortletRequest request, PortletResponse response) throws IOException {
 *         response.html("<p>Hello, ").text(request.argument("name").orElse("world")).html("</p>");
 *     }
 * }
 * }</pre>
 *
 * <p>An instance is constructed, {@link #start started}, and asked to {@link #render} until its jar or its {@code env}
 * changes. Its successor starts first. Once its last run has ended, it is closed if it is {@link AutoCloseable}. An OSGi
 * service is not closed, since its bundle owns it.
 */
@ConsumerType
public interface Portlet {
    /** The porthole's key: letters, digits, minus and underscore. */
    String key();

    /** The sales lines that it offers from the start, such as {@code "g-view; last-checked=5m"}. */
    default List<String> sales() {
        return List.of();
    }

    /**
     * Gets ready, before the first {@link #render}, within 20 seconds. If it throws, the jar or the edit to the settings
     * that called for this instance is refused, and the instance before it goes on serving.
     */
    default void start(PortletConfig config) throws Exception {}

    /**
     * Makes one fragment. It may block, and is called by as many threads at once as the porthole has {@code workers}. When
     * the porthole's timeout passes, the thread is interrupted. If it throws, the fallback is shown.
     */
    void render(PortletRequest request, PortletResponse response) throws Exception;
}
