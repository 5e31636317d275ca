package dev.gangway.pgi.wire;

import dev.gangway.api.web.Headers;
import dev.gangway.internal.memory.HeapSize;
import java.time.Instant;
import java.util.List;

/**
 * What a response's headers allow HTTP caches to do (RFC 9111). Lifetimes are in seconds from when the response was
 * made.
 *
 * @param lifetime the lifetime in a browser, which is 0 if the response states none or says no-cache
 * @param sharedLifetime the lifetime in a shared cache
 * @param explicitlyShared whether the response says public or s-maxage
 * @param vary the header names in Vary
 */
public record Freshness(
        long lifetime,
        long sharedLifetime,
        boolean isPrivate,
        boolean explicitlyShared,
        boolean mustRevalidate,
        boolean noTransform,
        List<String> vary) {

    public static Freshness of(Headers headers, Instant made) {
        Directives said = Directives.cacheControl(headers);
        long lifetime = said.seconds("max-age").orElseGet(() -> Directives.expires(headers, made));
        long shared = said.seconds("s-maxage").orElse(lifetime);
        long age = Directives.age(headers, made);
        boolean none = said.has("no-cache") || said.has("no-store");
        return new Freshness(
                none ? 0 : Math.max(0, lifetime - age),
                none ? 0 : Math.max(0, shared - age),
                said.has("private"),
                said.has("public") || said.has("s-maxage"),
                said.has("must-revalidate") || said.has("proxy-revalidate"),
                said.has("no-transform"),
                List.copyOf(Directives.items(headers, "vary")));
    }

    /** Estimates how many bytes of the heap this record takes. */
    public int size() {
        int size = HeapSize.ofObject(1, 20) + HeapSize.ofList(vary.size());
        for (String name : vary) {
            size += HeapSize.ofString(name);
        }
        return size;
    }
}
