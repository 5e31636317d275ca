package dev.gangway.pgi.wire;

import dev.gangway.api.text.Percent;

/**
 * A pattern for a value in a sales line, or for the preferons to remove. It matches exactly, or as a prefix if it was
 * written with a final {@code *}.
 */
public record Glob(String text, boolean prefix) {
    public static final Glob ANY = new Glob("", true);

    /** Reads a URL-escaped pattern. {@code %2A} is a literal star, and not a wildcard. */
    public static Glob unescape(String escaped) {
        boolean prefix = escaped.endsWith("*");
        return new Glob(Percent.decode(prefix ? escaped.substring(0, escaped.length() - 1) : escaped), prefix);
    }

    /** Reads a key, or the start of a key followed by a star. */
    public static Glob ofKeys(Cursor cursor, String what) throws SyntaxError {
        return cursor.take('*') ? ANY : new Glob(cursor.key(what).text(), cursor.takeAdjacent('*'));
    }

    public boolean matches(String value) {
        return prefix ? value.startsWith(text) : value.equals(text);
    }
}
