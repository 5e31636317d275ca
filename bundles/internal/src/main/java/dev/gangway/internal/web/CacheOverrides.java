package dev.gangway.internal.web;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Times;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the settings say in place of an application that knows nothing of caches: the keys {@code cookies}, {@code lifetime} and
 * {@code stale} of a route or a porthole. The bundle that owns the table checks them, and the cache reads them again.
 *
 * @param lifetime the lifetime in seconds of a response that states none, or 0
 * @param stale for how many seconds a response that does not say may be shown after its lifetime, or 0
 */
public record CacheOverrides(Optional<CookieRules> cookies, long lifetime, long stale) {
    public static final CacheOverrides NONE = new CacheOverrides(Optional.empty(), 0, 0);

    private static final List<String> KEYS = List.of("cookies", "lifetime", "stale");

    /** These are the kinds that have the keys. In the table of a plug-in's kind, the same words may mean something else. */
    private static final List<String> KINDS = List.of("backend", "cgi");

    /** Returns the overrides in the checked table of any route or porthole. */
    public static CacheOverrides of(SettingsTable table) {
        return KINDS.stream().anyMatch(table::has) ? read(table) : NONE;
    }

    public static CacheOverrides read(SettingsTable table) {
        CookieRules cookies = table.table("cookies", CookieRules::read);
        return new CacheOverrides(
                Optional.of(cookies).filter(any -> table.has("cookies")),
                seconds(table, "lifetime"),
                seconds(table, "stale"));
    }

    private static long seconds(SettingsTable table, String key) {
        Optional<Duration> time = table.get(key, ValueType.TIME);
        if (time.isPresent() && time.get().toMillisPart() != 0) {
            table.error(
                    key, table.fullName(key) + " is not a whole number of seconds", "write it like \"1s\" or \"2m\"");
        }
        return time.map(Duration::toSeconds).orElse(0L);
    }

    /** Reports each of these keys in a table where it would do nothing. {@code why} ends a sentence, such as "the route is not cached". */
    public static void refuse(SettingsTable table, String why, String remedy) {
        KEYS.stream()
                .filter(table::has)
                .forEach(key -> table.error(key, table.fullName(key) + " would do nothing, since " + why, remedy));
    }

    public CacheOverrides withoutLifetime() {
        return new CacheOverrides(cookies, 0, stale);
    }

    /** Returns the Cookie header that the application is given, in a request that these overrides apply to. */
    public String filterCookies(String header) {
        return cookies.isEmpty() ? header : cookies.get().filter(header);
    }

    /** Returns the keys and their values, for the console. A key that is not set has an empty value. */
    public Map<String, String> describe() {
        Map<String, String> details = new LinkedHashMap<>();
        cookies.ifPresent(rules -> {
            details.put(
                    "cookies.private",
                    rules.personal().isEmpty() ? "none" : rules.personal().toString());
            details.put("cookies.vary", rules.vary().toString());
            details.put("cookies.drop", rules.drop().toString());
        });
        details.put("lifetime", lifetime == 0 ? "" : Times.format(Duration.ofSeconds(lifetime)));
        details.put("stale", stale == 0 ? "" : Times.format(Duration.ofSeconds(stale)));
        return details;
    }
}
