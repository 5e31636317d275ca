package dev.gangway.gopher.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.nio.charset.Charset;

/** Telling whether {@link Octets} are UTF-8, and making them so. */
public final class Utf8 {
    /** Latin-1, and the quotes and dashes that Windows puts in its gaps. */
    private static final Charset LEGACY = Charset.forName("windows-1252");

    private Utf8() {}

    public static boolean isValid(String octets) {
        return Octets.of(Octets.text(octets)).equals(octets);
    }

    /** The octets themselves if they are UTF-8; otherwise they are read as Latin-1. */
    public static String repair(String octets) {
        return isValid(octets) ? octets : Octets.of(new String(Octets.bytes(octets), LEGACY));
    }

    /** The octets that {@link #repair} would have turned into these. */
    public static String toLegacy(String octets) {
        String text = Octets.text(octets);
        return LEGACY.newEncoder().canEncode(text) ? new String(text.getBytes(LEGACY), ISO_8859_1) : octets;
    }
}
