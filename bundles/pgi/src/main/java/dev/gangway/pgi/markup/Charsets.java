package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.web.Failure;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.internal.text.SavedText;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Converts a fragment to UTF-8 from the encoding that it declares. The declaration is looked for in a byte-order mark,
 * the Content-Type header, a meta tag and an XML declaration, in that order.
 */
public final class Charsets {
    private static final Pattern CHARSET = Pattern.compile("(?i)charset\\s*=\\s*[\"']?([^\\s\"';]+)");
    private static final Pattern XML_ENCODING = Pattern.compile("[^>]*?encoding\\s*=\\s*[\"']([^\\s\"'>]+)");

    /**
     * A browser searches this many bytes for a meta tag, and goes further only while it is still in the document's
     * head.
     */
    private static final int PRESCAN = 1024;

    private static final List<String> IN_HEAD =
            List.of("html", "head", "title", "meta", "link", "base", "style", "script", "noscript");
    private static final int MOST_ATTRIBUTES = 64;

    private Charsets() {}

    /**
     * Returns the encoding that the bytes or their Content-Type declare. Throws a {@link Failure} if that encoding is
     * unknown.
     */
    public static Optional<Charset> declared(byte[] bytes, String contentType) {
        return SavedText.markedCharset(bytes)
                .or(() -> named(contentType))
                .or(() -> MediaTypes.essence(contentType).contains("html")
                        ? inMeta(bytes).or(() -> inXmlDeclaration(bytes))
                        : Optional.empty());
    }

    /**
     * Returns the bytes in UTF-8, with no byte-order mark. Bytes that declare no encoding are taken to be UTF-8
     * already.
     */
    public static byte[] toUtf8(byte[] bytes, String contentType) {
        Charset charset = declared(bytes, contentType).orElse(UTF_8);
        byte[] utf8 = charset.equals(UTF_8) ? bytes : decode(bytes, charset).getBytes(UTF_8);
        boolean marked = utf8.length >= 3 && utf8[0] == (byte) 0xef && utf8[1] == (byte) 0xbb && utf8[2] == (byte) 0xbf;
        return marked ? Arrays.copyOfRange(utf8, 3, utf8.length) : utf8;
    }

    private static Optional<Charset> named(String contentType) {
        if (contentType.endsWith("charset=utf-8")) {
            return Optional.of(UTF_8);
        }
        Matcher parameter = CHARSET.matcher(contentType);
        return parameter.find() ? Optional.of(EncodingLabels.charset(parameter.group(1))) : Optional.empty();
    }

    private static String decode(byte[] bytes, Charset charset) {
        return MultiByteDecoder.handles(charset) ? MultiByteDecoder.decode(bytes, charset) : new String(bytes, charset);
    }

    private static Optional<Charset> inMeta(byte[] html) {
        boolean inHead = true;
        for (TagScanner tags = new TagScanner(html, 0, html.length);
                tags.next() && (inHead || tags.start() < PRESCAN); ) {
            inHead = inHead && (tags.isDeclaration() || IN_HEAD.contains(tags.name()));
            if (tags.opens("meta") && tags.attributeCount() <= MOST_ATTRIBUTES) {
                Map<String, String> meta = tags.attributes();
                Optional<Charset> declared = Optional.ofNullable(meta.get("charset"))
                        .filter(label -> !label.isBlank())
                        .map(EncodingLabels::charset)
                        .or(() -> "content-type".equalsIgnoreCase(meta.get("http-equiv"))
                                ? named(meta.getOrDefault("content", ""))
                                : Optional.empty());
                if (declared.isPresent()) {
                    return declared.map(Charsets::asMetaMeansIt);
                }
            }
        }
        return Optional.empty();
    }

    private static Optional<Charset> inXmlDeclaration(byte[] html) {
        if (!new HtmlBytes(html, html.length).matches("<?xml", 0)) {
            return Optional.empty();
        }
        Matcher label = XML_ENCODING.matcher(new String(html, 0, Math.min(html.length, PRESCAN), ISO_8859_1));
        return label.lookingAt()
                ? Optional.of(asMetaMeansIt(EncodingLabels.charset(label.group(1))))
                : Optional.empty();
    }

    /**
     * Corrects an encoding that the document itself names (HTML Standard, 13.2.3.2). The name could be read as ASCII,
     * so the bytes cannot be UTF-16 even if it says so.
     */
    private static Charset asMetaMeansIt(Charset charset) {
        if (charset.name().equals("x-user-defined")) {
            return EncodingLabels.charset("windows-1252");
        }
        return charset.name().startsWith("UTF-") ? UTF_8 : charset;
    }
}
