package dev.gangway.pgi.wire;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.HttpDate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/** The directives of Cache-Control or Surrogate-Control, by their names in lower case. Of two with one name, the first counts. */
public record Directives(Map<String, String> values) {
    /** The value that a cache must use for a number of seconds that is too large (RFC 9111, 1.2.2). */
    static final long LONGEST = 1L << 31;

    /**
     * This cache's device token. A Surrogate-Control directive that ends in {@code ;token} applies only to the cache
     * with that token.
     */
    private static final String OWN_DEVICE = "gangway";

    private static final Directives NONE = new Directives(Map.of());

    /**
     * Finds a {@code private} or {@code no-store} that a program has wrongly separated with a semicolon or a space
     * instead of a comma.
     */
    private static final Pattern STRAY_PROHIBITION = Pattern.compile("(?i)(?<![^;\\s])(private|no-store)(?![^;\\s])");

    /** Reads the Cache-Control of a response. */
    public static Directives cacheControl(Headers headers) {
        return cacheControl(headers.all("cache-control"));
    }

    /** Reads the lines of a request's or a response's Cache-Control. Nothing in quotes is a directive. */
    public static Directives cacheControl(List<String> lines) {
        if (lines.isEmpty()) {
            return NONE;
        }
        List<String> items = items(lines);
        Directives directives = of(items);
        for (String item : items) {
            if (item.indexOf(';') >= 0 || item.indexOf(' ') >= 0) {
                STRAY_PROHIBITION
                        .matcher(item.replaceAll("\"[^\"]*\"", ""))
                        .results()
                        .forEach(word -> directives.values.putIfAbsent(Hosts.lowerCase(word.group()), ""));
            }
        }
        return directives;
    }

    /**
     * Reads Surrogate-Control. Directives that are addressed to this cache take precedence over those for all caches.
     */
    static Directives surrogateControl(Headers headers) {
        Deque<String> ours = new ArrayDeque<>();
        for (String item : items(headers, "surrogate-control")) {
            int mark = item.indexOf(';', item.lastIndexOf('"'));
            if (mark < 0) {
                ours.addLast(item);
            } else if (item.substring(mark + 1).strip().equalsIgnoreCase(OWN_DEVICE)) {
                ours.addFirst(item.substring(0, mark));
            }
        }
        return of(ours);
    }

    private static Directives of(Collection<String> items) {
        Map<String, String> values = new HashMap<>();
        for (String item : items) {
            int equals = item.indexOf('=');
            String name = Hosts.lowerCase((equals < 0 ? item : item.substring(0, equals)).strip());
            String value = equals < 0 ? "" : item.substring(equals + 1).strip();
            boolean quoted = value.length() > 1 && value.startsWith("\"") && value.endsWith("\"");
            // The content directive lists kinds of processing, such as ESI/1.0, so its repeated values are joined.
            values.merge(
                    name,
                    quoted ? value.substring(1, value.length() - 1) : value,
                    (first, next) -> name.equals("content") ? first + " " + next : first);
        }
        return new Directives(values);
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    String text(String name) {
        return values.getOrDefault(name, "");
    }

    /**
     * Returns a directive's value in seconds, if the directive is present. An invalid number counts as 0, which makes
     * the response stale (RFC 9111, 4.2.1).
     */
    OptionalLong seconds(String name) {
        return has(name) ? OptionalLong.of(number(text(name), 0)) : OptionalLong.empty();
    }

    /** Parses a number of seconds, or returns {@code otherwise} if the text has anything but digits. */
    static long number(String text, long otherwise) {
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < '0' || c > '9') {
                return otherwise;
            }
            value = Math.min(LONGEST, value * 10 + (c - '0'));
        }
        return value;
    }

    /**
     * Returns a response's age on arrival, from Age or from Date (RFC 9111, 4.2.3). Only the first member of Age counts
     * (section 5.1). An invalid Age gives the greatest age, since nothing then shows that the response is fresh.
     */
    static long age(Headers headers, Instant came) {
        List<String> ages = items(headers, "age");
        // Date has no fractions, so it may be up to a second behind the true time.
        long byDate = Duration.between(date(headers, came), came).toSeconds() - 1;
        return Math.max(ages.isEmpty() ? 0 : number(ages.get(0), LONGEST), Math.min(LONGEST, byDate));
    }

    /** Returns the lifetime in seconds that Expires gives (RFC 9111, 4.2.1), or 0. */
    static long expires(Headers headers, Instant came) {
        long seconds = headers.first("expires")
                .flatMap(HttpDate::parse)
                .map(end -> Duration.between(date(headers, came), end).toSeconds())
                .orElse(0L);
        return Math.max(0, Math.min(LONGEST, seconds));
    }

    private static Instant date(Headers headers, Instant came) {
        return headers.first("date").flatMap(HttpDate::parse).orElse(came);
    }

    /**
     * Returns the members of a comma-separated header, from all its lines. A comma inside quotes does not separate
     * members.
     */
    static List<String> items(Headers headers, String name) {
        return items(headers.all(name));
    }

    /** Returns the members of the list that these lines of a header make. */
    public static List<String> items(List<String> lines) {
        List<String> items = new ArrayList<>(0);
        for (String line : lines) {
            boolean quoted = false;
            int start = 0;
            for (int i = 0; i <= line.length(); i++) {
                char c = i < line.length() ? line.charAt(i) : ',';
                if (c == '"') {
                    // A quote that is never closed is ignored, so that it cannot hide a later "private".
                    quoted = quoted ? line.charAt(i - 1) == '\\' : line.indexOf('"', i + 1) > 0;
                }
                if (c == ',' && (!quoted || i == line.length())) {
                    String item = line.substring(start, i).strip();
                    if (!item.isEmpty()) {
                        items.add(item);
                    }
                    start = i + 1;
                }
            }
        }
        return items;
    }
}
