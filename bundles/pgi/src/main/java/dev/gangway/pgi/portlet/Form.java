package dev.gangway.pgi.portlet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.portlet.BadFormException;
import dev.gangway.api.portlet.PortletUpload;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.pgi.wire.Query;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The fields and files of a form, by their names and in the order in which they were sent. It is read as the Python and Perl kits read
 * it, but a portlet shares the daemon's heap, so what is held in memory is limited.
 */
record Form(Map<String, List<String>> fields, Map<String, List<PortletUpload>> uploads) {
    static final int MOST_PARTS = 10_000;

    /** The most bytes that a form may have, apart from the content of its files. */
    static final int MOST_TEXT = 2 << 20;

    private static final Set<String> URL_ENCODED = Set.of("", "application/x-www-form-urlencoded", "text/plain");

    /** A body of which any part can be read, as often as is needed. */
    interface Source {
        long length();

        InputStream open(long start, long count);

        /** Returns a part of the body as {@link Octets}. */
        default String octets(long start, int count) throws IOException {
            try (InputStream in = open(start, count)) {
                return new String(in.readAllBytes(), ISO_8859_1);
            }
        }
    }

    Form {
        fields = unmodifiable(fields);
        uploads = unmodifiable(uploads);
    }

    /** Reads a body, or throws {@link BadFormException}. {@code contentType} is in {@link Octets}. */
    static Form read(Source body, String contentType) throws IOException {
        String type = MediaTypes.essence(contentType);
        if (body.length() == 0 || URL_ENCODED.contains(type)) {
            checkText(body.length());
            String pairs = body.octets(0, (int) body.length());
            checkParts(1 + pairs.chars().filter(c -> c == '&').count());
            return urlEncoded(pairs);
        } else if (type.equals("multipart/form-data")) {
            return MultipartForm.read(body, contentType);
        }
        throw new BadFormException("its type is " + Octets.text(type) + "; read the request's body instead");
    }

    /** Reads {@link Octets} that are spelled like a query. */
    static Form urlEncoded(String pairs) {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        Query.parse(pairs).pairs().forEach(pair -> add(fields, Octets.text(pair.key()), Octets.text(pair.value())));
        return new Form(fields, Map.of());
    }

    static <T> void add(Map<String, List<T>> values, String name, T value) {
        values.computeIfAbsent(name, first -> new ArrayList<>()).add(value);
    }

    static void checkText(long bytes) throws BadFormException {
        if (bytes > MOST_TEXT) {
            throw new BadFormException("its fields are over " + (MOST_TEXT >> 20) + " MiB; send so much as a file");
        }
    }

    static void checkParts(long count) throws BadFormException {
        if (count > MOST_PARTS) {
            throw new BadFormException("it has over " + MOST_PARTS + " parts");
        }
    }

    private static <T> Map<String, List<T>> unmodifiable(Map<String, List<T>> values) {
        Map<String, List<T>> copy = new LinkedHashMap<>();
        values.forEach((name, list) -> copy.put(name, List.copyOf(list)));
        return Collections.unmodifiableMap(copy);
    }
}
