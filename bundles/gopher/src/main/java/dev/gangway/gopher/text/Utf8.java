package dev.gangway.gopher.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.nio.charset.Charset;

/** Telling whether {@link Octets} are UTF-8, and making them so. */
public final class Utf8 {
    /** Latin-1, and the quotes and dashes that Windows puts in its gaps. */
    public static final Charset DEFAULT_LEGACY = Charset.forName("windows-1252");

    /** As {@link Octets}. */
    public static final String BYTE_ORDER_MARK = "\357\273\277";

    private Utf8() {}

    public static boolean isValid(String octets) {
        return Octets.of(Octets.text(octets)).equals(octets);
    }

    /** The octets themselves if they are UTF-8; otherwise what is not UTF-8 is read as Latin-1. */
    public static String repair(String octets) {
        return repair(octets, DEFAULT_LEGACY);
    }

    /** The same for another legacy encoding. */
    public static String repair(String octets, Charset legacy) {
        return isValid(octets) ? octets : new LegacyDecoder(legacy, true).toUtf8(octets);
    }

    /** The octets that {@link #repair} would have turned into these. */
    public static String toLegacy(String octets, Charset legacy) {
        String text = Octets.text(octets);
        return legacy.newEncoder().canEncode(text) ? new String(text.getBytes(legacy), ISO_8859_1) : octets;
    }
}
