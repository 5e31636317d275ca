package dev.gangway.core.settings;

import dev.gangway.api.site.RouteIndex;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;
import java.util.Map;

/** {@code [errors]}. */
final class ErrorsTable {
    private static final ValueType<Integer> STATUS = ValueType.matching(
                    "[45]\\d\\d", "a status from 400 to 599", "it like 404 = \"/missing\"")
            .map(Integer::valueOf);
    private static final ValueType<String> PAGE = ValueType.matching(
                    "/(?!/)(?!(.*/)?(\\.|%2[eE]){2}(/|\\?|$))(?!.*%00)[^#\\p{Cc}]*",
                    "a path of this site", "it like \"/missing\"")
            .map(Octets::of);

    private ErrorsTable() {}

    static Map<Integer, String> read(SettingsTable table, RouteIndex routes) {
        Map<Integer, String> pages = table.entries(STATUS, status -> table.get(status, PAGE));
        pages.forEach((status, page) -> {
            String path =
                    UrlPath.resolve(Percent.decode(RequestTarget.parse(page).path()));
            if (routes.stream()
                    .flatMap(route -> route.hosts().stream())
                    .noneMatch(host -> routes.find(host.replace('*', 'a'), path).isPresent())) {
                table.warning(
                        status.toString(),
                        "no route takes " + Octets.text(page) + ", so the plain error shows",
                        "add a [[route]] for it");
            }
        });
        return pages;
    }
}
