package dev.gangway.internal.web;

import dev.gangway.api.site.SettingsTable;
import java.util.Comparator;
import java.util.stream.Collectors;

/**
 * The {@code cookies} table of a route or a porthole.
 *
 * @param personal the cookies of {@code cookies.private}. A request with one of them passes the cache by, and keeps all its cookies.
 * @param vary the only cookies that the application is given in any other request
 * @param drop the cookies that the application may not set in its answer to such a request
 */
public record CookieRules(CookieNames personal, CookieNames vary, CookieNames drop) {
    static CookieRules read(SettingsTable table) {
        CookieRules rules = new CookieRules(
                CookieNames.read(table, "private"), CookieNames.read(table, "vary"), CookieNames.read(table, "drop"));
        for (String name : rules.vary.patterns()) {
            if (rules.personal.covers(name + "=")) {
                table.error(
                        "vary",
                        table.fullName("vary") + " names " + name + ", which " + table.fullName("private")
                                + " covers too",
                        "take it out of one of the two");
            }
        }
        return rules;
    }

    /** Returns what is left of a Cookie header in a request that may use the cache. The cookies are sorted, so that equal sets share a key. */
    public String filter(String header) {
        return vary.foundIn(header).stream()
                .sorted(Comparator.comparing(CookieNames::nameOf))
                .collect(Collectors.joining("; "));
    }
}
