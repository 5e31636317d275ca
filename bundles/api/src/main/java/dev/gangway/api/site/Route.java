package dev.gangway.api.site;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;

/** A {@code [[route]]}. */
public sealed interface Route {
    /** Its path as {@link Octets}, with no last slash, so the root's is empty. This is SCRIPT_NAME. */
    String path();

    /** Whether the Gopher listeners serve it too. */
    boolean gopher();

    /** Whether a request's path lies under this route, by whole segments. */
    default boolean covers(String requestPath) {
        int length = path().length();
        return requestPath.startsWith(path()) && (requestPath.length() == length || requestPath.charAt(length) == '/');
    }

    /** What follows the route's path in a path that it covers. This is PATH_INFO. */
    default String rest(String requestPath) {
        return requestPath.substring(path().length());
    }

    /** Static files. */
    record Files(String path, boolean gopher, Path folder) implements Route {}

    /**
     * CGI programs.
     *
     * @param target a folder of them, or one
     * @param env octets
     * @param interpreters by extension, without the dot
     */
    record Cgi(
            String path,
            boolean gopher,
            Path target,
            Map<String, String> env,
            Map<String, Path> interpreters,
            Duration timeout,
            boolean passAuthorization)
            implements Route {}

    /**
     * An assembled page.
     *
     * @param names include names bound to porthole keys
     * @param front who may be fronted, beside the primary
     */
    record Page(
            String path,
            boolean gopher,
            Key root,
            Map<Key, Key> names,
            Set<Key> front,
            boolean cache,
            boolean passAuthorization,
            Place place)
            implements Route {}
}
