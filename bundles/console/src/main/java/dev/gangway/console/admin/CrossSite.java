package dev.gangway.console.admin;

import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells whether a page of another origin made a browser send a request. A browser adds the password by itself, so
 * the password proves nothing then. Another port of the same host is another origin: the site's own pages are there.
 */
final class CrossSite {
    private static final Pattern AUTHORITY = Pattern.compile("https?://([^/?#]+)(?:[/?#].*)?");

    private CrossSite() {}

    /** {@code header} yields a header's value, or nothing. */
    static boolean is(UnaryOperator<String> header) {
        String fetchSite = header.apply("Sec-Fetch-Site");
        if (!fetchSite.isEmpty()) {
            return !fetchSite.equals("same-origin") && !fetchSite.equals("none");
        }
        // Browsers leave that header out on plain HTTP, except to loopback. They always give a POST an Origin.
        String source = header.apply("Origin").isEmpty() ? header.apply("Referer") : header.apply("Origin");
        Matcher authority = AUTHORITY.matcher(source);
        return !source.isEmpty() && !(authority.matches() && authority.group(1).equalsIgnoreCase(header.apply("Host")));
    }
}
