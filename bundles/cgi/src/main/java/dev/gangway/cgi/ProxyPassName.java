package dev.gangway.cgi;

import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;

/** The SCRIPT_FILENAME of Apache's ProxyPass, which is a URL: it runs on past the program, and its end is escaped. */
final class ProxyPassName {
    private ProxyPassName() {}

    static boolean isFromApache(Request request) {
        return request.variable("SERVER_SOFTWARE").startsWith("Apache")
                || request.variable("SCRIPT_FILENAME").startsWith("proxy:");
    }

    /**
     * The name as a path. Only the last segments that spell those of the request's own path are decoded, so one that was
     * not escaped, as under SetHandler, is never decoded twice.
     */
    static String decode(String name, Request request) {
        if (!isFromApache(request)) {
            return name;
        }
        String query = "?" + request.query();
        boolean hasQuery = name.endsWith(query) && !request.path().endsWith(query);
        String[] segments = name.substring(0, name.length() - (hasQuery ? query.length() : 0))
                .split("/", -1);
        String path = request.path();
        for (int i = segments.length - 1; i > 0; i--) {
            String decoded = Percent.decode(segments[i]);
            if (!path.endsWith("/" + decoded)) {
                break;
            }
            segments[i] = decoded;
            path = path.substring(0, path.length() - decoded.length() - 1);
        }
        return String.join("/", segments);
    }
}
