package dev.gangway.cgi;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.UrlPath;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The request that a local redirect stands for (RFC 3875, 6.2.2). */
final class LocalRedirect {
    private static final int MOST_IN_A_ROW = 10;
    private static final String COUNT = "REDIRECT_COUNT";

    /** What described the first request's body, or chose its program. */
    private static final List<String> STALE = List.of(
            "CONTENT_LENGTH",
            "CONTENT_TYPE",
            "HTTP_CONTENT_ENCODING",
            "HTTP_CONTENT_LENGTH",
            "HTTP_CONTENT_TYPE",
            "DOCUMENT_ROOT",
            "DOCUMENT_URI",
            "FCGI_CHDIR",
            "PATH_INFO",
            "PATH_TRANSLATED",
            "SCRIPT_FILENAME",
            "SCRIPT_NAME");

    private LocalRedirect() {}

    /**
     * A GET, or a HEAD for a HEAD, of {@code location} from the same visitor. The count of redirects travels in a variable,
     * so it holds even if the runner is replaced along the way.
     *
     * @param name the program that redirects
     * @throws Failure 502, if the location is no path or the redirects do not end
     */
    static Request of(Request first, String location, String name) {
        String earlier = first.variable(COUNT);
        int count = earlier.matches("\\d{1,2}") ? Integer.parseInt(earlier) + 1 : 1;
        if (count > MOST_IN_A_ROW) {
            throw new Failure(
                    502,
                    name + ": more than " + MOST_IN_A_ROW + " local redirects in a row, the last to "
                            + BadOutput.quote(location) + "; break the loop");
        }
        String[] pathAndQuery = location.split("\\?", 2);
        Map<String, String> variables = new HashMap<>(first.variables());
        STALE.forEach(variables::remove);
        variables.put("REQUEST_METHOD", first.method().equals("HEAD") ? "HEAD" : "GET");
        variables.put("REQUEST_URI", location);
        variables.put("QUERY_STRING", pathAndQuery.length > 1 ? pathAndQuery[1] : "");
        variables.put("REDIRECT_STATUS", "200");
        variables.put("REDIRECT_URL", first.path());
        variables.put("REDIRECT_QUERY_STRING", first.query());
        variables.put(COUNT, Integer.toString(count));
        try {
            String path = UrlPath.normalise(Percent.decode(pathAndQuery[0]));
            return new Request(
                    path, variables, Bytes.empty(), first.loop(), first.ended(), first.memory(), first.stderr());
        } catch (Failure e) {
            throw new Failure(
                    502,
                    name + ": in its Location " + BadOutput.quote(location) + ", " + e.getMessage() + "; correct it");
        }
    }
}
