package dev.gangway.pgi.wire;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** URLs as markup and headers have them: whole, or relative. All strings are {@link Octets}. */
public final class UrlReference {
    private static final Pattern ORIGIN = Pattern.compile("^(?:[A-Za-z][A-Za-z0-9+.-]*:)?//([^/?]*)/?");

    private UrlReference() {}

    /** The path and query that {@code reference} names from the URL {@code base}. It never chooses a host: a whole URL gives only those two. */
    public static String resolve(String base, String reference) {
        String url = ORIGIN.matcher(reference.replaceFirst("(?s)#.*", "")).replaceFirst("/");
        String path = RequestTarget.parse(base).path();
        String start =
                url.startsWith("/") ? "" : url.startsWith("?") ? path : path.substring(0, path.lastIndexOf('/') + 1);
        return Percent.encodeUnsafe(start + url);
    }

    /** The host of one that is whole. */
    static Optional<String> host(String reference) {
        Matcher origin = ORIGIN.matcher(reference);
        return origin.find() ? Optional.of(origin.group(1)) : Optional.empty();
    }
}
