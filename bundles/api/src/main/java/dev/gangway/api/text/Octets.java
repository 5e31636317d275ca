package dev.gangway.api.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.Path;

/**
 * Octet strings: a {@code String} with one {@code char} for each byte. CGI variables, headers, paths in URLs and
 * process environments are all held this way, so that bytes in no known encoding pass through unchanged.
 */
public final class Octets {
    private Octets() {}

    /** The UTF-8 bytes of {@code text}. */
    public static String of(String text) {
        return isAscii(text) ? text : new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** The exact bytes of an absolute path. */
    public static String of(Path path) {
        String text = path.toString();
        if (isAscii(text)) {
            return text;
        }
        String exact = Percent.decode(path.toUri().getRawPath());
        return exact.endsWith("/") ? exact.substring(0, exact.length() - 1) : exact;
    }

    /** Octets read as UTF-8. */
    public static String text(String octets) {
        return isAscii(octets) ? octets : new String(bytes(octets), UTF_8);
    }

    public static byte[] bytes(String octets) {
        return octets.getBytes(ISO_8859_1);
    }

    /** The absolute path with exactly these bytes, whatever the locale. */
    public static Path path(String octets) {
        return isAscii(octets) ? Path.of(octets) : Path.of(URI.create("file://" + Percent.encodePath(octets)));
    }

    private static boolean isAscii(String string) {
        for (int i = 0; i < string.length(); i++) {
            if (string.charAt(i) > 0x7f) {
                return false;
            }
        }
        return true;
    }
}
