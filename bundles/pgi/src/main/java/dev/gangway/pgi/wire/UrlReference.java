package dev.gangway.pgi.wire;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A whole or relative URL from markup or from a header, split as RFC 3986 does and without its fragment. All strings
 * are {@link Octets}.
 *
 * @param scheme the scheme in lower case, or an empty string
 * @param host the host and port of a URL that has an authority
 */
public record UrlReference(String scheme, Optional<String> host, String path, Optional<String> query) {
    /** This is the expression of RFC 3986, appendix B, with the grammar's own rule for a scheme. It matches any text. */
    private static final Pattern PARTS = Pattern.compile(
            "(?:([A-Za-z][A-Za-z0-9+.-]*):)?(?://([^/?#]*))?([^?#]*)(?:\\?([^#]*))?(?:#.*)?", Pattern.DOTALL);

    /** A dot means the same when it is escaped (RFC 3986, 6.2.2.2). */
    private static final Pattern DOTS = Pattern.compile("(\\.|%2[eE])(\\.|%2[eE])?");

    public static UrlReference parse(String text) {
        Matcher parts = PARTS.matcher(text);
        if (!parts.matches()) {
            throw new AssertionError("the pattern for a URL's parts must match any text");
        }
        return new UrlReference(
                Hosts.lowerCase(Objects.requireNonNullElse(parts.group(1), "")),
                Optional.ofNullable(parts.group(2))
                        .map(authority -> authority.substring(authority.lastIndexOf('@') + 1)),
                parts.group(3),
                Optional.ofNullable(parts.group(4)));
    }

    /** Tells whether the URL could name something on a web server, which one such as {@code mailto:} cannot. */
    public boolean isHttp() {
        return scheme.isEmpty() || scheme.equals("http") || scheme.equals("https");
    }

    /** Tells whether the URL names a host other than that of this Host header. Ports are not compared. */
    public boolean isForeignTo(String hostHeader) {
        return host.isPresent() && !Hosts.name(host.get()).equals(Hosts.name(hostHeader));
    }

    /** Returns the warning for an include of this URL on a page to which it {@link #isForeignTo is foreign}. */
    public String foreignHostWarning() {
        return "an include names the host " + Octets.text(Percent.encodeUnsafe(host.orElse("")))
                + ", which is not the page's, so its path is asked of the page's own host instead;"
                + " write the path alone, and give it a route to that host's back end";
    }

    /**
     * Resolves the URL against the path and query {@code base} (RFC 3986, 5.2). Only the result's path and query are
     * returned, so markup can never choose a host.
     */
    public String resolve(String base) {
        RequestTarget from = RequestTarget.parse(base);
        RequestTarget to;
        if (host.isEmpty() && path.isEmpty()) {
            to = new RequestTarget(from.path(), query.orElse(from.query()));
        } else {
            String folder = from.path().substring(0, from.path().lastIndexOf('/') + 1);
            to = new RequestTarget(
                    withoutDots(host.isPresent() || path.startsWith("/") ? path : folder + path), query.orElse(""));
        }
        return Percent.encodeUnsafe(to.toString());
    }

    /** Removes the dot segments of an absolute or empty path (RFC 3986, 5.2.4). Repeated slashes stay. */
    private static String withoutDots(String path) {
        Deque<String> kept = new ArrayDeque<>();
        String[] segments = path.split("/", -1);
        for (int i = 1; i < segments.length; i++) {
            Matcher dots = DOTS.matcher(segments[i]);
            if (!dots.matches()) {
                kept.addLast(segments[i]);
                continue;
            }
            if (dots.group(2) != null) {
                kept.pollLast();
            }
            if (i == segments.length - 1) {
                kept.addLast("");
            }
        }
        return "/" + String.join("/", kept);
    }
}
