package dev.gangway.api.portlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.Locale;

/** What {@link PortletResponse} needs to write markup. It is here so that this package depends on nothing. */
final class PortletMarkup {
    private PortletMarkup() {}

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** Replaces each {@code {}} by one of the texts, escaped. Without texts, the markup stands as it is. */
    static String fill(String markup, Object... texts) {
        String[] pieces = texts.length == 0 ? new String[] {markup} : markup.split("\\{}", -1);
        if (pieces.length != texts.length + 1) {
            throw new IllegalArgumentException(
                    "the markup has " + (pieces.length - 1) + " of {} for " + texts.length + " texts");
        }
        StringBuilder filled = new StringBuilder(pieces[0]);
        for (int i = 0; i < texts.length; i++) {
            filled.append(escape(String.valueOf(texts[i]))).append(pieces[i + 1]);
        }
        return filled.toString();
    }

    /** Percent-escapes the UTF-8 of all but letters, digits and {@code punctuation}. */
    static String escapeUrl(String text, String punctuation) {
        StringBuilder escaped = new StringBuilder();
        for (byte b : text.getBytes(UTF_8)) {
            if (b > 0 && (Character.isLetterOrDigit(b) || punctuation.indexOf(b) >= 0)) {
                escaped.append((char) b);
            } else {
                HexFormat.of().withUpperCase().toHexDigits(escaped.append('%'), b);
            }
        }
        return escaped.toString();
    }

    /** The folded form of a key. */
    static String key(String text) {
        if (!text.matches("[\\w-]+")) {
            throw new IllegalArgumentException(
                    "\"" + text + "\" is not a key; use only letters, digits, minus and underscore");
        }
        return text.toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
