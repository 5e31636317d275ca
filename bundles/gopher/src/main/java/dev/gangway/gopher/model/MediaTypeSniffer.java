package dev.gangway.gopher.model;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.MediaTypes;
import java.util.Map;
import java.util.regex.Pattern;

/** Guessing a media type from the first bytes. */
public final class MediaTypeSniffer {
    /** How many bytes are enough. */
    public static final int LENGTH = 512;

    private static final Map<String, String> SIGNATURES = Map.of(
            "GIF87a", "image/gif",
            "GIF89a", "image/gif",
            "\211PNG", "image/png",
            "\377\330\377", "image/jpeg",
            "%PDF-", "application/pdf",
            "%!PS", "application/postscript",
            "\037\213", "application/gzip",
            "PK\003\004", "application/zip",
            "OggS\0", "audio/ogg");
    private static final Pattern HTML = Pattern.compile("(?i)\\s*<(!doctype html|html)");
    private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x06\\x0e-\\x19\\x1c-\\x1f]");

    private MediaTypeSniffer() {}

    /** The type of what starts with these {@link Octets}. */
    public static String mediaType(String start) {
        for (Map.Entry<String, String> signature : SIGNATURES.entrySet()) {
            if (start.startsWith(signature.getKey())) {
                return signature.getValue();
            }
        }
        if (HTML.matcher(start).lookingAt()) {
            return "text/html";
        }
        return CONTROL.matcher(start).find() ? MediaTypes.BINARY : ItemType.PLAIN_TEXT;
    }
}
