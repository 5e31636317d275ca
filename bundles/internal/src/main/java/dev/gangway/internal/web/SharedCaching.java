package dev.gangway.internal.web;

import dev.gangway.api.web.Header;
import java.util.Locale;

/** Knows the headers by which a response tells a CDN or a caching proxy to keep it, whatever its Cache-Control says. */
public final class SharedCaching {
    private SharedCaching() {}

    /** Tells whether a header is one of those. RFC 9213 names them {@code *-Cache-Control}, and three older ones are still in use. */
    public static boolean isInstruction(Header header) {
        return header.name().toLowerCase(Locale.ROOT).endsWith("-cache-control")
                || header.is("Surrogate-Control")
                || header.is("Edge-Control")
                || header.is("X-Accel-Expires");
    }
}
