package dev.gangway.internal.web;

import dev.gangway.api.web.Header;
import java.util.Locale;
import java.util.regex.Pattern;

/** Knows the headers by which a response tells a CDN or a caching proxy to keep it, whatever its Cache-Control says. */
public final class SharedCaching {
    /** These values keep nothing: they forbid storing, or only ask for ESI. Without them a cache further out would fall back on its own defaults. */
    private static final Pattern KEEPS_NOTHING =
            Pattern.compile("(?i)(?:[\\s,]*+(?:0|no-store|private|content=\"[^\"]*+\")(?![^\\s,]))++\\s*");

    private SharedCaching() {}

    /** Tells whether a header is one of those. RFC 9213 names them {@code *-Cache-Control}, and three older ones are still in use. */
    public static boolean isInstruction(Header header) {
        boolean forCdns = header.name().toLowerCase(Locale.ROOT).endsWith("-cache-control")
                || header.is("Surrogate-Control")
                || header.is("Edge-Control")
                || header.is("X-Accel-Expires");
        return forCdns && !KEEPS_NOTHING.matcher(header.value()).matches();
    }
}
