package dev.gangway.api.portlet;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The URLs of one instance of a porthole, exactly as the kits spell them. Each is a query alone, which a browser resolves against the
 * page. So it holds nothing of the request that it was made for, and is right on every page that shows a cached product.
 */
final class InstanceUrl {
    /** The id of a porthole that was fronted without {@code _pgi_at}, and so has no place on the page. */
    private static final String FRONTED = "p-0";

    private InstanceUrl() {}

    static String action(String key, String id, Map<String, ?> query) {
        return "?_pgi_front=" + key + (id.equals(FRONTED) ? "" : "&_pgi_at=" + placed(id)) + pairs(query);
    }

    static String fragment(String id, Map<String, ?> query) {
        return "?_pgi_only=" + placed(id) + pairs(query);
    }

    private static String placed(String id) {
        if (id.isEmpty() || id.equals(FRONTED)) {
            throw new IllegalStateException("this run has no place on the page, and so no URL; "
                    + (id.isEmpty() ? "take x-anywhere out of its sales line" : "front it by its actionUrl"));
        }
        return id;
    }

    private static String pairs(Map<String, ?> query) {
        return query.entrySet().stream()
                .filter(pair -> !pair.getKey().startsWith("_pgi_"))
                .sorted(Map.Entry.comparingByKey())
                .flatMap(
                        pair -> values(pair.getValue()).map(value -> "&" + escape(pair.getKey()) + "=" + escape(value)))
                .collect(Collectors.joining());
    }

    private static Stream<String> values(@Nullable Object value) {
        Stream<?> each = value instanceof Collection<?> many ? many.stream() : Stream.ofNullable(value);
        return each.filter(Objects::nonNull).map(Object::toString);
    }

    private static String escape(String text) {
        return PortletMarkup.escapeUrl(text, "-_");
    }
}
