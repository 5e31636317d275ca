package dev.gangway.gopher.model;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.regex.Pattern;

/** Keeps a terminal's control characters, such as ESC, out of menus. All strings are {@link Octets}. */
public final class ControlCharacters {
    /** C0, DEL, and the C1 range as UTF-8 has it. */
    private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x1f\\x7f]|\\xC2[\\x80-\\x9f]");

    private ControlCharacters() {}

    static boolean occurIn(String octets) {
        for (int i = 0; i < octets.length(); i++) {
            char c = octets.charAt(i);
            if (c < ' ' || c == 0x7f || c == 0xc2) {
                return CONTROL.matcher(octets).find(i);
            }
        }
        return false;
    }

    /** For a selector: each is percent-encoded, so the selector still leads where it did. */
    public static String escape(String selector) {
        return occurIn(selector)
                ? CONTROL.matcher(selector).replaceAll(each -> Percent.encode(each.group()))
                : selector;
    }

    /** For a label that is made from a file's name or a selector: each is shown as a question mark. */
    public static String mask(String name) {
        return occurIn(name) ? CONTROL.matcher(Item.field(name)).replaceAll("?") : name;
    }
}
