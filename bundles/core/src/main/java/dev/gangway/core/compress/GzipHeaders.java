package dev.gangway.core.compress;

import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Request;
import dev.gangway.internal.cgi.CgiHead;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Decides from a response's headers whether it may be compressed, and makes the headers of each of its two forms. */
final class GzipHeaders {
    private static final Header VARY = new Header("Vary", "Accept-Encoding");
    private static final Header GZIP = new Header("Content-Encoding", "gzip");
    private static final Header NO_RANGES = new Header("Accept-Ranges", "none");

    /** These types compress well, though they neither start with {@code text/} nor end with {@code +xml} or {@code +json}. */
    private static final Set<String> OTHER_TYPES = Set.of(
            "application/javascript",
            "application/json",
            "application/wasm",
            "application/x-javascript",
            "application/x-ndjson",
            "application/xml",
            "font/otf",
            "font/ttf",
            "image/vnd.microsoft.icon",
            "image/x-icon");

    private GzipHeaders() {}

    /** Whether a body with these headers is text that Gangway may encode. */
    static boolean allowCompression(Headers headers) {
        boolean text = false;
        for (Header header : headers) {
            if (header.is("Content-Type")) {
                text = isCompressible(header.value());
            } else if (header.is("Content-Encoding")
                    || isDigest(header)
                    || (header.is("Cache-Control") && forbidsTransforming(header.value()))) {
                return false;
            }
        }
        return text && !CgiHead.delegates(headers);
    }

    static boolean forbidsTransforming(String cacheControl) {
        return cacheControl.toLowerCase(Locale.ROOT).contains("no-transform");
    }

    /** A digest is of the bytes as they are sent, so it would be untrue of compressed ones (RFC 9530). */
    private static boolean isDigest(Header header) {
        return header.is("Content-Digest")
                || header.is("Repr-Digest")
                || header.is("Content-MD5")
                || header.is("Digest");
    }

    private static boolean isCompressible(String contentType) {
        if (contentType.startsWith("text/")) {
            return true;
        }
        String type = MediaTypes.essence(contentType);
        return type.startsWith("text/")
                || type.endsWith("+xml")
                || type.endsWith("+json")
                || OTHER_TYPES.contains(type);
    }

    /** Returns the headers for plain bytes that another client would get in gzip. */
    static Headers ofPlain(Headers headers) {
        return new Headers(varied(headers));
    }

    /**
     * Returns the headers for the body in gzip. Its entity tag is weak, because the same text can be deflated in different ways. A weak
     * tag still matches in If-None-Match, so no handler needs to know of compression.
     */
    static Headers ofGzip(Headers headers) {
        List<Header> all = varied(headers);
        all.replaceAll(GzipHeaders::weakened);
        // Ranges count plain bytes. A browser would otherwise resume a broken download by its date, and mix the two
        // forms.
        if (all.removeIf(header -> header.is("Accept-Ranges"))
                || headers.first("Last-Modified").isPresent()) {
            all.add(NO_RANGES);
        }
        all.add(GZIP);
        return new Headers(all);
    }

    /**
     * Returns the headers of a 304, which replace those that the client has stored. A 304 does not say what type its body has, so it
     * always varies, and its tag is weak if the client's is.
     */
    static Headers ofNotModified(Request request, Headers headers) {
        List<Header> all = varied(headers);
        String held = request.variable("HTTP_IF_NONE_MATCH");
        all.replaceAll(header -> header.is("ETag") && held.contains("W/" + header.value()) ? weakened(header) : header);
        return new Headers(all);
    }

    private static Header weakened(Header header) {
        return header.is("ETag") && header.value().startsWith("\"")
                ? new Header(header.name(), "W/" + header.value())
                : header;
    }

    /** Adds Accept-Encoding to the last Vary header, since some caches read only one. */
    private static List<Header> varied(Headers headers) {
        List<Header> all = new ArrayList<>(headers.list().size() + 3);
        int last = -1;
        boolean named = false;
        for (Header header : headers) {
            if (header.is("Vary")) {
                last = all.size();
                named |= namesAcceptEncoding(header.value());
            }
            all.add(header);
        }
        if (last < 0) {
            all.add(VARY);
        } else if (!named) {
            String others = all.get(last).value();
            all.set(last, others.isBlank() ? VARY : new Header("Vary", others + ", " + VARY.value()));
        }
        return all;
    }

    private static boolean namesAcceptEncoding(String vary) {
        for (String name : vary.split(",", -1)) {
            if (name.strip().equalsIgnoreCase(VARY.value()) || name.strip().equals("*")) {
                return true;
            }
        }
        return false;
    }
}
