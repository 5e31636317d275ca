package dev.gangway.api.portlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The URLs of one instance of a porthole, exactly as the kits spell them. Each is a query alone, which a browser resolves against the
 * page. So it holds nothing of the request that it was made for, and is right on every page that shows a cached product.
 */
final class InstanceUrl {
    /** The id of a porthole that was fronted without {@code _pgi_at}, and so has no place on the page. */
    private static final String FRONTED = "p-0";

    private InstanceUrl() {}

    static String action(String key, String id, Map<String, String> query) {
        return "?_pgi_front=" + key + (id.equals(FRONTED) ? "" : "&_pgi_at=" + placed(id)) + pairs(query);
    }

    static String fragment(String id, Map<String, String> query) {
        return "?_pgi_only=" + placed(id) + pairs(query);
    }

    private static String placed(String id) {
        if (id.isEmpty() || id.equals(FRONTED)) {
            throw new IllegalStateException("this run has no place on the page, and so no URL; "
                    + (id.isEmpty() ? "take x-anywhere out of its sales line" : "front it by its actionUrl"));
        }
        return id;
    }

    private static String pairs(Map<String, String> query) {
        return query.entrySet().stream()
                .filter(pair -> !pair.getKey().startsWith("_pgi_"))
                .sorted(Map.Entry.comparingByKey())
                .map(pair -> "&" + escape(pair.getKey()) + "=" + escape(pair.getValue()))
                .collect(Collectors.joining());
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8)
                .replace("+", "%20")
                .replace(".", "%2E")
                .replace("*", "%2A");
    }
}
