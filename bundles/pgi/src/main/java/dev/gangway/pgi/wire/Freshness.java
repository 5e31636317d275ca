package dev.gangway.pgi.wire;

import dev.gangway.api.web.Headers;
import dev.gangway.api.web.HttpDate;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a response says to HTTP caches (RFC 9111). Lifetimes are in seconds from when it was made.
 *
 * @param lifetime for a browser; 0 if it states none, or says no-cache
 * @param sharedLifetime the same for a shared cache
 * @param explicitlyShared whether it says public or s-maxage
 * @param vary the names in Vary
 */
public record Freshness(
        long lifetime,
        long sharedLifetime,
        boolean isPrivate,
        boolean explicitlyShared,
        boolean mustRevalidate,
        List<String> vary) {
    /** What RFC 9111, 1.2.2 has a cache take for a number that is too large. */
    private static final long LONGEST = 1L << 31;

    public static Freshness of(Headers headers, Instant made) {
        Map<String, Long> said = new HashMap<>();
        for (String directive : items(headers, "cache-control")) {
            String[] nameAndValue = directive.toLowerCase(Locale.ROOT).split("=", 2);
            said.merge(nameAndValue[0].strip(), nameAndValue.length > 1 ? seconds(nameAndValue[1]) : 0, Math::min);
        }
        long expires = headers.first("expires")
                .flatMap(HttpDate::parse)
                .map(end -> Duration.between(made, end).toSeconds())
                .orElse(0L);
        long lifetime = said.getOrDefault("max-age", expires);
        long shared = said.getOrDefault("s-maxage", lifetime);
        long age = headers.first("age").map(Freshness::seconds).orElse(0L);
        boolean none = said.containsKey("no-cache") || said.containsKey("no-store");
        return new Freshness(
                none ? 0 : Math.max(0, lifetime - age),
                none ? 0 : Math.max(0, shared - age),
                said.containsKey("private"),
                said.containsKey("public") || said.containsKey("s-maxage"),
                said.containsKey("must-revalidate") || said.containsKey("proxy-revalidate"),
                items(headers, "vary"));
    }

    private static List<String> items(Headers headers, String name) {
        return headers.all(name).stream()
                .flatMap(value -> Stream.of(value.split(",", -1)))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    /** What is no number makes a response stale (4.2.1). */
    private static long seconds(String text) {
        String digits = text.replace("\"", "").strip();
        if (!digits.matches("\\d+")) {
            return 0;
        }
        return digits.length() > 10 ? LONGEST : Math.min(LONGEST, Long.parseLong(digits));
    }
}
