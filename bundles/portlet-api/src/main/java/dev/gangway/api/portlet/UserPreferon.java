package dev.gangway.api.portlet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Any text as a {@code g-user-} preferon, exactly as the kits spell it. Each byte of its UTF-8 that a folded key cannot
 * hold becomes {@code --xx}, and so does a minus that could be taken for the start of that.
 */
final class UserPreferon {
    static final String PREFIX = "g-user-";

    private static final Pattern UNSAFE = Pattern.compile("[^a-z0-9-]|-(?![a-z0-9])");
    private static final Pattern ESCAPE = Pattern.compile("--([0-9a-f]{2})");

    private UserPreferon() {}

    static String of(String name) {
        if (!UTF_8.newEncoder().canEncode(name)) {
            throw new IllegalArgumentException(
                    "a user's name must be Unicode text, and this has half a surrogate pair");
        }
        return PREFIX
                + UNSAFE.matcher(new String(name.getBytes(UTF_8), ISO_8859_1))
                        .replaceAll(unsafe -> "--"
                                + HexFormat.of()
                                        .toHexDigits((byte) unsafe.group().charAt(0)));
    }

    /** What {@link #of} would never have written stands for itself. */
    static String name(String preferon) {
        String word = preferon.substring(PREFIX.length());
        String octets = ESCAPE.matcher(word)
                .replaceAll(escape ->
                        Matcher.quoteReplacement(Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
        String name = new String(octets.getBytes(ISO_8859_1), UTF_8);
        return of(name).equals(preferon) ? name : word;
    }
}
