package dev.gangway.pgi.guard;

import dev.gangway.api.web.Request;

/** Tells whether a browser has sent a request on behalf of another site. */
public final class CrossSite {
    private CrossSite() {}

    /** Browsers send Sec-Fetch-Site only over HTTPS and to localhost. Elsewhere a form has an Origin, and a link has a Referer. */
    public static boolean hasSent(Request request) {
        String site = request.variable("HTTP_SEC_FETCH_SITE");
        if (!site.isEmpty()) {
            return site.equalsIgnoreCase("cross-site");
        }
        String origin = request.variable("HTTP_ORIGIN");
        String from = origin.isEmpty() ? request.variable("HTTP_REFERER") : origin;
        return !from.isEmpty() && !host(from).equalsIgnoreCase(host(request.variable("HTTP_HOST")));
    }

    private static String host(String url) {
        return url.replaceFirst("^[^/]*//", "").replaceFirst("(?s)(:\\d+)?([/?#].*)?$", "");
    }
}
