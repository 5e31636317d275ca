package dev.gangway.pgi.wire;

import dev.gangway.api.web.Response;
import java.util.List;

/** Adds to the Vary header of a response. */
public final class Varying {
    private Varying() {}

    /** Returns the response with one Vary header, which names these request headers as well as those that it named before. */
    public static Response by(List<String> names, Response response) {
        List<String> all = Directives.items(response.headers().all("Vary"));
        for (String name : names) {
            if (all.stream().noneMatch(known -> known.equalsIgnoreCase(name) || known.equals("*"))) {
                all.add(name);
            }
        }
        return response.withHeaders(response.headers().without("Vary").with("Vary", String.join(", ", all)));
    }
}
