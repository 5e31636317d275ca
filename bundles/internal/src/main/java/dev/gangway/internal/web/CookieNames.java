package dev.gangway.internal.web;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Units;
import java.util.List;
import java.util.stream.Stream;

/** A list of cookies' names, in which {@code *} stands for any run of characters. Case counts, as it does in cookies. */
public record CookieNames(List<String> patterns) {
    /** A name is a token of RFC 9110. PHP's programs also use brackets, as in {@code cart[0]}. */
    private static final ValueType<String> PATTERN = ValueType.matching(
            "[!-~&&[^=;,\"]]+",
            "a cookie's name",
            "it like \"PHPSESSID\" or \"wordpress_*\", with no space, comma, = or ;");

    static CookieNames read(SettingsTable table, String key) {
        return new CookieNames(table.list(key, PATTERN));
    }

    /** Returns the name in one cookie of a Cookie header, or in the value of a Set-Cookie header. It is empty if there is no name. */
    public static String nameOf(String cookie) {
        int equals = cookie.indexOf('=');
        int semicolon = cookie.indexOf(';');
        return equals < 0 || (semicolon >= 0 && semicolon < equals)
                ? ""
                : cookie.substring(0, equals).trim();
    }

    public boolean isEmpty() {
        return patterns.isEmpty();
    }

    /** Whether this list names a cookie, which is given as {@link #nameOf} takes it. */
    public boolean covers(String cookie) {
        String name = nameOf(cookie);
        for (String pattern : patterns) {
            if (matches(pattern, name)) {
                return true;
            }
        }
        return false;
    }

    /** Returns those cookies of a Cookie header that this list names, in the header's order. */
    public List<String> foundIn(String header) {
        return header.isEmpty() || isEmpty()
                ? List.of()
                : Stream.of(header.split(";", -1))
                        .filter(this::covers)
                        .map(String::trim)
                        .toList();
    }

    /** Each piece between two stars is taken at its first place. So nothing is tried twice, however long a visitor makes the name. */
    private static boolean matches(String pattern, String name) {
        int star = pattern.indexOf('*');
        if (star < 0) {
            return pattern.equals(name);
        } else if (!name.regionMatches(0, pattern, 0, star)) {
            return false;
        }
        int at = star;
        for (int next = pattern.indexOf('*', star + 1); next >= 0; next = pattern.indexOf('*', star + 1)) {
            int found = name.indexOf(pattern.substring(star + 1, next), at);
            if (found < 0) {
                return false;
            }
            at = found + next - star - 1;
            star = next;
        }
        String end = pattern.substring(star + 1);
        return name.length() - at >= end.length() && name.endsWith(end);
    }

    @Override
    public String toString() {
        return Units.list(patterns);
    }
}
