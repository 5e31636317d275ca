package dev.gangway.api.site;

import dev.gangway.api.text.Octets;
import org.jspecify.annotations.Nullable;

/**
 * A {@code [[route]]}.
 *
 * @param path as {@link Octets}, with no last slash, so the root's is empty. This is SCRIPT_NAME.
 * @param gopher whether the Gopher listeners serve it too
 * @param kind the {@link RouteKind#key} that it has
 * @param table where the bundle of that kind finds its own keys
 */
public record Route(String path, boolean gopher, String kind, RouteKind.Description description, SettingsTable table) {
    /** Whether a request's path lies under this route, by whole segments. */
    public boolean covers(String requestPath) {
        int length = path.length();
        return requestPath.startsWith(path) && (requestPath.length() == length || requestPath.charAt(length) == '/');
    }

    /** What follows the route's path in a path that it covers. This is PATH_INFO. */
    public String rest(String requestPath) {
        return requestPath.substring(path.length());
    }

    /** Each reading of the file makes new routes, and whatever was made from an old one is out of date. */
    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(this);
    }
}
