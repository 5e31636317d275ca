package dev.gangway.api.portlet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The preferons that stand for a user and for a group, exactly as the kits and {@code [identity]} spell them. Any text is a name. Each
 * byte of its UTF-8 that a folded key cannot hold becomes {@code --xx}, and so does a minus that could be taken for the start of that.
 */
public final class UserPreferon {
    private static final String USER = "g-user-";
    private static final String GROUP = "g-class-";
    private static final Pattern UNSAFE = Pattern.compile("[^a-z0-9-]|-(?![a-z0-9])");
    private static final Pattern ESCAPE = Pattern.compile("--([0-9a-f]{2})");

    private UserPreferon() {}

    /** Returns the {@code g-user-} preferon of the user with this name. */
    public static String of(String name) {
        return USER + encode(name);
    }

    /** Returns the {@code g-class-} preferon of the group with this name. */
    public static String ofGroup(String name) {
        return GROUP + encode(name);
    }

    static Stream<String> users(List<String> preferons) {
        return names(preferons, USER);
    }

    static Stream<String> groups(List<String> preferons) {
        return names(preferons, GROUP);
    }

    private static Stream<String> names(List<String> preferons, String prefix) {
        return preferons.stream()
                .filter(preferon -> preferon.startsWith(prefix))
                .map(preferon -> decode(preferon.substring(prefix.length())));
    }

    private static String encode(String name) {
        if (!UTF_8.newEncoder().canEncode(name)) {
            throw new IllegalArgumentException("a name must be Unicode text, and this has half a surrogate pair");
        }
        return UNSAFE.matcher(new String(name.getBytes(UTF_8), ISO_8859_1))
                .replaceAll(unsafe ->
                        "--" + HexFormat.of().toHexDigits((byte) unsafe.group().charAt(0)));
    }

    /** What {@link #encode} would never have written stands for itself. */
    private static String decode(String word) {
        String octets = ESCAPE.matcher(word)
                .replaceAll(escape ->
                        Matcher.quoteReplacement(Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
        String name = new String(octets.getBytes(ISO_8859_1), UTF_8);
        return encode(name).equals(word) ? name : word;
    }
}
