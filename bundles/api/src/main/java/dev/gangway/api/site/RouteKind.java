package dev.gangway.api.site;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A service by which a bundle owns one kind of {@code [[route]]}: its keys, their checks, and how it is described. Like a
 * {@link SettingsReader} it must depend on no other service. The bundle's {@code RouteHandler} serves the requests.
 */
@ConsumerType
public interface RouteKind {
    /** The key that makes a route one of this kind, such as {@code cgi}. */
    String key();

    /** Reads the keys of such a route, and so checks them. In a route that is wrong, {@link #key} may be absent. */
    Description readRoute(SettingsTable route);

    /**
     * A route as those see it who do not know its kind. It holds none of the bundle's types, so it outlives a swap.
     *
     * @param target what it leads to, for people
     * @param details its other settings for people, by key. Empty values are not shown, and none may be a secret.
     * @param folder where the files lie that its paths name, if they are served as they are
     * @param traced whether its handler can tell how it makes a response
     * @param upstream present if its requests are to reach its handler by way of the HTTP cache
     */
    record Description(
            String target,
            Map<String, String> details,
            Optional<Path> folder,
            boolean traced,
            Optional<Upstream> upstream) {
        public Description(String target, Map<String, String> details, Optional<Path> folder, boolean traced) {
            this(target, details, folder, traced, Optional.empty());
        }
    }
}
