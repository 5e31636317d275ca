package dev.gangway.pgi.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.internal.memory.HeapSize;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Packs headers into one array, which takes about a fifth of the heap that their objects do. Each header is its name, its value and a
 * NUL, which no header can hold. A common name is one byte with its high bit set, and any other is spelled out and ends in a colon.
 */
public final class PackedHeaders {
    private static final int FIRST_CODE = 0x80;

    /** There may be 128 of these at most. Each is here as it is usually spelled, and in lower case. */
    private static final List<String> NAMES = Stream.of(
                    "Accept-Ranges",
                    "Access-Control-Allow-Origin",
                    "Age",
                    "Allow",
                    "Cache-Control",
                    "Cache-Tags",
                    "Content-Disposition",
                    "Content-Language",
                    "Content-Security-Policy",
                    "Content-Type",
                    "Cross-Origin-Opener-Policy",
                    "Date",
                    "ETag",
                    "Expires",
                    "Last-Modified",
                    "Link",
                    "Location",
                    "Permissions-Policy",
                    "Referrer-Policy",
                    "Sales-Line",
                    "Server",
                    "Strict-Transport-Security",
                    "Surrogate-Control",
                    "Surrogate-Key",
                    "Vary",
                    "Via",
                    "X-Cache-Tags",
                    "X-Content-Type-Options",
                    "X-Frame-Options",
                    "X-Powered-By",
                    "X-Request-Id",
                    "X-XSS-Protection")
            .flatMap(name -> Stream.of(name, Key.fold(name)))
            .toList();

    private static final Map<String, Integer> CODES = IntStream.range(0, NAMES.size())
            .boxed()
            .collect(Collectors.toUnmodifiableMap(NAMES::get, index -> FIRST_CODE + index));

    private PackedHeaders() {}

    public static byte[] pack(Headers headers) {
        StringBuilder packed = new StringBuilder(256);
        for (Header header : headers) {
            Integer code = CODES.get(header.name());
            if (code == null) {
                packed.append(header.name()).append(':');
            } else {
                packed.append((char) code.intValue());
            }
            packed.append(header.value()).append('\0');
        }
        return packed.toString().getBytes(ISO_8859_1);
    }

    public static Headers unpack(byte[] packed) {
        String text = new String(packed, ISO_8859_1);
        List<Header> headers = new ArrayList<>(16);
        int start = 0;
        while (start < text.length()) {
            int code = text.charAt(start);
            int value = code < FIRST_CODE ? text.indexOf(':', start) + 1 : start + 1;
            int end = text.indexOf('\0', value);
            String name = code < FIRST_CODE ? text.substring(start, value - 1) : NAMES.get(code - FIRST_CODE);
            headers.add(new Header(name, text.substring(value, end)));
            start = end + 1;
        }
        return new Headers(headers);
    }

    /** Returns how many bytes of the heap these headers take while they are not packed. */
    public static int sizeUnpacked(List<Header> headers) {
        int size = HeapSize.ofObject(1, 0) + HeapSize.ofList(headers.size());
        for (Header header : headers) {
            size += HeapSize.ofObject(2, 0) + HeapSize.ofString(header.name()) + HeapSize.ofString(header.value());
        }
        return size;
    }
}
