package dev.gangway.api.web;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;

/** A response header, as {@link Octets}. One that could split a response cannot be made. */
public record Header(String name, String value) {
    public Header {
        if (!isName(name)) {
            throw new IllegalArgumentException("\"" + name + "\" is not a header name");
        }
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if (c == '\r' || c == '\n' || c == 0 || c > 0xff) {
                throw new IllegalArgumentException("the " + name + " header holds a line end, a NUL or no byte");
            }
        }
    }

    /** Whether {@code name} is a token (RFC 9110, 5.6.2). */
    public static boolean isName(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (!Key.isKeyCharacter(c) && "!#$%&'*+.^`|~".indexOf(c) < 0) {
                return false;
            }
        }
        return !name.isEmpty();
    }

    public boolean is(String other) {
        return name.equalsIgnoreCase(other);
    }
}
