package dev.gangway.pgi.wire;

import dev.gangway.api.text.Percent;

/** A value in a sales line or a preferon to remove: exact, or with a last {@code *}, a prefix. */
public record Glob(String text, boolean prefix) {
    public static final Glob ANY = new Glob("", true);

    /** Reads a URL-escaped value, in which {@code %2A} is a star like any other character. */
    public static Glob unescape(String escaped) {
        boolean prefix = escaped.endsWith("*");
        return new Glob(Percent.decode(prefix ? escaped.substring(0, escaped.length() - 1) : escaped), prefix);
    }

    /** Reads a key, or the start of one and a star. */
    public static Glob ofKeys(Cursor cursor, String what) throws SyntaxError {
        return cursor.take('*') ? ANY : new Glob(cursor.key(what).text(), cursor.takeAdjacent('*'));
    }

    public boolean matches(String value) {
        return prefix ? value.startsWith(text) : value.equals(text);
    }
}
