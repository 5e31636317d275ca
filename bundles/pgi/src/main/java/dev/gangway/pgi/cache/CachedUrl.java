package dev.gangway.pgi.cache;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;

/**
 * A URL by which a purge can name an entry of the cache.
 *
 * @param host the host, as {@link Hosts#name} spells it
 * @param target the path and query, with no percent escapes
 * @param anyQuery whether the entry may be shown at this path with any query, in which case {@code target} has none
 */
public record CachedUrl(String host, String target, boolean anyQuery) {
    /** Returns the URL of a response, from its Host header and its target in any spelling. */
    public static CachedUrl exact(String host, String target) {
        return new CachedUrl(Hosts.name(host), Percent.decode(target), false);
    }

    /** Returns the URL of something that is shown at a decoded path, whatever the query is. */
    public static CachedUrl atPath(String host, String path) {
        return new CachedUrl(
                Hosts.name(host), UrlPath.resolve(RequestTarget.parse(path).path()), true);
    }

    /** Returns the same URL as a purge names it that is meant for every host. */
    CachedUrl onEveryHost() {
        return new CachedUrl("", target, anyQuery);
    }

    boolean isUnder(Purge.Prefix prefix) {
        return (prefix.host().isEmpty() || prefix.host().equals(host))
                && (target.startsWith(prefix.start())
                        || (anyQuery && prefix.start().startsWith(target + "?")));
    }
}
