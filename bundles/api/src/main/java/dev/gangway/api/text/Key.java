package dev.gangway.api.text;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A PGI key in its folded form. Keys hold letters, digits, minus and underscore; they ignore case, and do not tell minus
 * from underscore. The folded form is lower case, with minus.
 */
public record Key(String text) implements Comparable<Key> {
    /** Folds {@code text}; throws {@link IllegalArgumentException} if it is no key. */
    public Key {
        if (!isValid(text)) {
            throw new IllegalArgumentException(
                    "\"" + text + "\" is not a key; use only letters, digits, minus and underscore");
        }
        text = fold(text);
    }

    public static boolean isValid(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (!isKeyCharacter(text.charAt(i))) {
                return false;
            }
        }
        return !text.isEmpty();
    }

    public static boolean isKeyCharacter(char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
    }

    public static String fold(String text) {
        return text.toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** A name in any spelling as CGI spells its variables: {@code path-info} is {@code PATH_INFO}. */
    public static String variable(String text) {
        return text.toUpperCase(Locale.ROOT).replace('-', '_');
    }

    // Keys are looked up for every include of every page, and a record's own two methods are slower.

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Key key && text.equals(key.text));
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public int compareTo(Key other) {
        return text.compareTo(other.text);
    }

    @Override
    public String toString() {
        return text;
    }
}
