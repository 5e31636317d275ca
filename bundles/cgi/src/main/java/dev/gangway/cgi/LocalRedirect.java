package dev.gangway.cgi;

import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.cgi.BadOutput;
import java.util.HashMap;
import java.util.Map;

/** The request that a local redirect stands for (RFC 3875, 6.2.2). */
final class LocalRedirect {
    private static final int MOST_IN_A_ROW = 10;
    private static final String COUNT = "REDIRECT_COUNT";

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
                    Failure.Kind.BAD_ANSWER,
                    name + ": more than " + MOST_IN_A_ROW + " local redirects in a row, the last to "
                            + BadOutput.quote(location) + "; break the loop");
        }
        try {
            Request next = first.redirectedTo(location, 200);
            Map<String, String> variables = new HashMap<>(next.variables());
            variables.put(COUNT, Integer.toString(count));
            return next.withVariables(variables);
        } catch (Failure e) {
            throw new Failure(
                    Failure.Kind.BAD_ANSWER,
                    name + ": in its Location " + BadOutput.quote(location) + ", " + e.getMessage() + "; correct it");
        }
    }
}
