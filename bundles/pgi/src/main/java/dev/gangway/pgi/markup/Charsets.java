package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.text.SavedText;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.MediaTypes;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Brings a fragment to UTF-8 from the encoding that it declares: by byte-order mark, header or meta, in that order. */
public final class Charsets {
    private static final Pattern CHARSET = Pattern.compile("(?i)charset\\s*=\\s*[\"']?([^\\s\"';]+)");
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** How far a browser looks for a meta tag. */
    private static final int PRESCAN = 1024;

    private Charsets() {}

    /** The encoding that the bytes or their Content-Type declare. A {@link Failure} if it is not a known one. */
    public static Optional<Charset> declared(byte[] bytes, String contentType) {
        return SavedText.markedCharset(bytes)
                .or(() -> named(contentType))
                .or(() -> MediaTypes.essence(contentType).contains("html") ? inMeta(bytes) : Optional.empty());
    }

    /** The bytes in UTF-8, with no byte-order mark. If they declare nothing, they are taken to be UTF-8 already. */
    public static byte[] toUtf8(byte[] bytes, String contentType) {
        Charset charset = declared(bytes, contentType).orElse(UTF_8);
        byte[] utf8 = charset.equals(UTF_8) ? bytes : new String(bytes, charset).getBytes(UTF_8);
        boolean marked = utf8.length >= 3 && utf8[0] == (byte) 0xef && utf8[1] == (byte) 0xbb && utf8[2] == (byte) 0xbf;
        return marked ? Arrays.copyOfRange(utf8, 3, utf8.length) : utf8;
    }

    private static Optional<Charset> named(String contentType) {
        if (contentType.endsWith("charset=utf-8")) {
            return Optional.of(UTF_8);
        }
        Matcher parameter = CHARSET.matcher(contentType);
        return parameter.find() ? Optional.of(charset(parameter.group(1))) : Optional.empty();
    }

    private static Optional<Charset> inMeta(byte[] html) {
        for (TagScanner tags = new TagScanner(html, 0, Math.min(html.length, PRESCAN)); tags.next(); ) {
            if (tags.opens("meta")) {
                Map<String, String> meta = tags.attributes();
                Optional<Charset> declared = "content-type".equalsIgnoreCase(meta.get("http-equiv"))
                        ? named(meta.getOrDefault("content", ""))
                        : Optional.ofNullable(meta.get("charset")).map(Charsets::charset);
                if (declared.isPresent()) {
                    // The tag could be read as ASCII, so the bytes are not UTF-16 whatever it says.
                    return declared.map(charset -> charset.name().startsWith("UTF-") ? UTF_8 : charset);
                }
            }
        }
        return Optional.empty();
    }

    /** As in browsers, Latin-1 and ASCII mean their Windows superset. */
    private static Charset charset(String name) {
        try {
            Charset charset = Charset.forName(name.strip());
            return charset.equals(ISO_8859_1) || charset.equals(US_ASCII) ? WINDOWS_1252 : charset;
        } catch (IllegalArgumentException e) {
            throw new Failure(502, "it declares the unknown charset \"" + name + "\"; declare one such as utf-8");
        }
    }
}
