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
    /** What RFC 9111, 1.2.2 has a cache take for a number that is too large. */
    static final long LONGEST = 1L << 31;

    /** A Surrogate-Control directive may end in {@code ;device}, and is then for that device alone. */
    private static final String OWN_DEVICE = "gangway";

    private static final Directives NONE = new Directives(Map.of());

    /** This finds a prohibition that a program has set off by a semicolon or a space, and not by a comma. */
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

    /** Those for this device, and then those for every one. */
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
            // Content lists what is to be done, so its repeats add up.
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

    /** A directive's seconds, if it is there. What is no number counts as none, which makes a response stale (4.2.1). */
    OptionalLong seconds(String name) {
        return has(name) ? OptionalLong.of(number(text(name), 0)) : OptionalLong.empty();
    }

    /** A number of seconds, or {@code otherwise} if it is not digits alone. */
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
     * How old a response was when it came, by Age or by Date (4.2.3). Only the first member of Age counts (5.1). With one that is
     * no number, nothing shows that a response is still fresh.
     */
    static long age(Headers headers, Instant came) {
        List<String> ages = items(headers, "age");
        // Date has no fractions, so it may be up to a second behind the true time.
        long byDate = Duration.between(date(headers, came), came).toSeconds() - 1;
        return Math.max(ages.isEmpty() ? 0 : number(ages.get(0), LONGEST), Math.min(LONGEST, byDate));
    }

    /** The lifetime that Expires gives (4.2.1), or 0. */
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

    /** The members of a header that is a list, over all its lines. A comma in quotes parts nothing. */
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
                    // A quote that is never closed must not hide a private that follows it.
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
