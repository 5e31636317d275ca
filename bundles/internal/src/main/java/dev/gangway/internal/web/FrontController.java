package dev.gangway.internal.web;

import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;

/**
 * A request that the front end has rewritten to a PHP script, as nginx does for {@code try_files $uri /index.php?$args} and for
 * {@code index index.php}. It is routed by the script's path, but the script chooses its page by the URL that the visitor asked for.
 */
public final class FrontController {
    private FrontController() {}

    /** The path and query that the visitor asked for, if the request has been rewritten in this way, or else its own target. */
    public static String visitorsTarget(Request request) {
        if (!request.path().endsWith(".php") && !request.path().contains(".php/")) {
            return request.target();
        }
        RequestTarget asked = RequestTarget.parse(request.variable("REQUEST_URI"));
        String path = UrlPath.resolve(Percent.decode(asked.path()));
        return asked.path().startsWith("/") && !path.equals(request.path())
                ? new RequestTarget(UrlPath.spelling(path, asked.path()), asked.query()).toString()
                : request.target();
    }
}
