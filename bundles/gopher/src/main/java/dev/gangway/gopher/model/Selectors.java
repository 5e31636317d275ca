package dev.gangway.gopher.model;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.UrlPath;
import dev.gangway.gopher.text.Utf8;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Selectors as paths, all in {@link Octets}. A selector may go on with {@code ?query}. */
public final class Selectors {
    private static final Pattern OCTAL = Pattern.compile("#([0-3][0-7]{2})");
    private static final Pattern TYPE_PREFIX = Pattern.compile("[0-9gIhs]/");

    private Selectors() {}

    /** What comes before the query. */
    public static String path(String selector) {
        int query = selector.indexOf('?');
        return query < 0 ? selector : selector.substring(0, query);
    }

    public static String query(String selector) {
        int query = selector.indexOf('?');
        return query < 0 ? "" : selector.substring(query + 1);
    }

    /** The address in a {@code URL:} selector. Web proxies put a slash in front. */
    public static Optional<String> url(String selector) {
        int start = selector.startsWith("/") ? 1 : 0;
        return selector.startsWith(Item.URL, start)
                ? Optional.of(selector.substring(start + Item.URL.length()))
                : Optional.empty();
    }

    /** Whether a path has {@code .} or {@code ..} for a segment. */
    public static boolean isRelative(String path) {
        String enclosed = "/" + path + "/";
        return enclosed.contains("/./") || enclosed.contains("/../");
    }

    /** Undoes {@code %XX}, and the {@code #ooo} that Gophernicus put in people's bookmarks. */
    public static String decode(String path) {
        String decoded = Percent.decode(path);
        return decoded.indexOf('#') < 0
                ? decoded
                : OCTAL.matcher(decoded)
                        .replaceAll(code ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 8))));
    }

    /** The selector for a file's path: the path itself, unless a menu or a request could not carry it. */
    public static String of(String path) {
        return Utf8.isValid(path) && !ControlCharacters.occurIn(path) && !path.endsWith(" ")
                ? path
                : Percent.encodePath(path);
    }

    /** The absolute selector that a link means in a menu of {@code folder}. As in a URL, none climbs above the root. */
    public static String resolve(String folder, String link) {
        String path = path(link);
        return UrlPath.resolve(path.startsWith("/") ? path : of(folder) + "/" + path) + link.substring(path.length());
    }

    /** The path that a selector is routed by. One that is relative, or holds a NUL, has none. */
    public static Optional<String> routed(String selector) {
        String path = Percent.decode(path(selector));
        return isRelative(path) || path.indexOf(0) >= 0 ? Optional.empty() : Optional.of(UrlPath.normalise("/" + path));
    }

    /** The path without the type that the UMN server put in front of it, as in {@code 1/folder}. */
    public static String withoutType(String path) {
        return TYPE_PREFIX.matcher(path).lookingAt() ? path.substring(1) : path;
    }
}
