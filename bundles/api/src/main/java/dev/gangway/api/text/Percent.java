package dev.gangway.api.text;

import java.util.HexFormat;

/** Percent-encoding, from {@link Octets} to octets: no character set is involved. */
public final class Percent {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private Percent() {}

    /** Escapes all but letters, digits, minus and underscore. This is PGI's URL escape, and safe anywhere in a URL. */
    public static String encode(String octets) {
        return encode(octets, "-_");
    }

    /** Escapes what may not stand in a URL's path. */
    public static String encodePath(String octets) {
        return encode(octets, "-_./~!$&()*+,=:@");
    }

    /** Escapes only what cannot stand in a request line: spaces, controls and bytes above ASCII. */
    public static String encodeUnsafe(String octets) {
        return encode(octets, "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~");
    }

    private static String encode(String octets, String punctuation) {
        StringBuilder out = new StringBuilder(octets.length() + 8);
        for (int i = 0; i < octets.length(); i++) {
            char c = octets.charAt(i);
            if ((c < 0x80 && Character.isLetterOrDigit(c)) || punctuation.indexOf(c) >= 0) {
                out.append(c);
            } else {
                HEX.toHexDigits(out.append('%'), (byte) c);
            }
        }
        return out.toString();
    }

    /** Decodes each {@code %XX}. Anything else stands for itself, a stray percent sign too. */
    public static String decode(String escaped) {
        if (escaped.indexOf('%') < 0) {
            return escaped;
        }
        StringBuilder out = new StringBuilder(escaped.length());
        int i = 0;
        while (i < escaped.length()) {
            if (isEscape(escaped, i)) {
                out.append((char) HexFormat.fromHexDigits(escaped, i + 1, i + 3));
                i += 3;
            } else {
                out.append(escaped.charAt(i++));
            }
        }
        return out.toString();
    }

    /** Decodes a name or value of a query, where a plus is a space. */
    public static String decodeForm(String escaped) {
        return decode(escaped.replace('+', ' '));
    }

    private static boolean isEscape(String text, int at) {
        return text.charAt(at) == '%'
                && at + 2 < text.length()
                && HexFormat.isHexDigit(text.charAt(at + 1))
                && HexFormat.isHexDigit(text.charAt(at + 2));
    }
}
