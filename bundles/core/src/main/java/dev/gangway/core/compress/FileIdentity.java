package dev.gangway.core.compress;

import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/**
 * The identity of a static file's text. A file's entity tag is made of its time and its size, which a deployment may leave unchanged,
 * so the file is read for each request and its checksums count too. Checksums can be forged, so the whole URL counts as well.
 */
record FileIdentity(String host, String target, String tag, int length, long crc32, long crc32c) {
    /** Tells a file from a program's output. Only a file is commonly served with both a strong entity tag and an offer of ranges. */
    static boolean isFile(Headers headers) {
        return headers.first("Accept-Ranges").filter("bytes"::equals).isPresent()
                && headers.first("ETag").filter(tag -> tag.startsWith("\"")).isPresent();
    }

    static FileIdentity of(Request request, Headers headers, byte[] text) {
        return new FileIdentity(
                request.host(),
                request.target(),
                headers.first("ETag").orElseThrow(),
                text.length,
                checksum(new CRC32(), text),
                checksum(new CRC32C(), text));
    }

    /** Returns about how many bytes of the heap this takes. */
    int size() {
        return 170 + host.length() + target.length() + tag.length();
    }

    private static long checksum(Checksum kind, byte[] text) {
        kind.update(text);
        return kind.getValue();
    }
}
