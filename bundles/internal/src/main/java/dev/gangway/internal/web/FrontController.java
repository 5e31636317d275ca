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

    /** The normalised path that the visitor asked for, if the request has been rewritten in this way, or else its own path. */
    public static String visitorsPath(Request request) {
        String asked = request.variable("REQUEST_URI");
        boolean script = request.path().endsWith(".php") || request.path().contains(".php/");
        return script && asked.startsWith("/")
                ? UrlPath.resolve(Percent.decode(RequestTarget.parse(asked).path()))
                : request.path();
    }

    /** The path and query that the visitor asked for, if the request has been rewritten in this way, or else its own target. */
    public static String visitorsTarget(Request request) {
        String path = visitorsPath(request);
        if (path.equals(request.path())) {
            return request.target();
        }
        RequestTarget asked = RequestTarget.parse(request.variable("REQUEST_URI"));
        return new RequestTarget(UrlPath.spelling(path, asked.path()), asked.query()).toString();
    }
}
