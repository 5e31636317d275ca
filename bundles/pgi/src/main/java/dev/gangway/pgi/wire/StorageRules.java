package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.Status;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.pgi.cache.Miss;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * What a response allows a shared cache to do with it, by RFC 9111, RFC 5861 and Surrogate-Control. Times are in
 * seconds.
 *
 * @param objection the reason why the response may not be stored at all, if there is one
 * @param age the response's age on arrival
 * @param lifetime the age at which it becomes stale
 * @param whileRenewing for how long it may be served stale while it is fetched again (stale-while-revalidate)
 * @param onError for how long it may be served stale in place of an error (stale-if-error)
 * @param forEveryone whether it says that it may be shared even if its request identified the visitor
 * @param vary the CGI variables of the request that it depends on, sorted
 */
public record StorageRules(
        Optional<Miss> objection,
        long age,
        long lifetime,
        long whileRenewing,
        long onError,
        boolean forEveryone,
        List<String> vary) {
    /** The statuses that answer one request's conditions or range, and so cannot be stored for the URL as a whole. */
    private static final Set<Integer> PARTIAL = Set.of(206, 304, 412, 416);

    /** A cache may give these a lifetime of its own choosing (RFC 9110, section 15.1). */
    private static final Set<Integer> CACHEABLE_BY_DEFAULT =
            Set.of(200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501);

    static StorageRules of(int status, Headers headers, Directives surrogate, CacheOverrides overrides, Instant now) {
        Directives general = Directives.cacheControl(headers);
        // A max-age in Surrogate-Control is addressed to this cache, so it overrules Cache-Control.
        boolean overruled = surrogate.has("max-age");
        Directives said = overruled ? surrogate : general;
        List<String> vary = variables(Directives.items(headers, "vary"));
        boolean stated = said.has("max-age")
                || said.has("s-maxage")
                || said.has("no-cache")
                || headers.first("expires").isPresent();
        Optional<Miss> objection = prohibition(status, headers, surrogate, said, vary)
                .or(() -> stated ? Optional.empty() : whyNoDefault(status, headers, overrides));
        if (objection.isPresent()) {
            return new StorageRules(objection, 0, 0, 0, 0, false, vary);
        }

        String[] surrogates = surrogate.text("max-age").split("\\+", 2);
        long lifetime = !stated
                ? overrides.lifetime()
                : said.has("no-cache")
                        ? 0
                        : overruled ? Directives.number(surrogates[0], 0) : lifetime(general, headers, now);
        long extension = surrogates.length > 1 ? Directives.number(surrogates[1], 0) : 0;
        boolean strict = said.has("no-cache") || said.has("must-revalidate") || said.has("proxy-revalidate");
        boolean statesGrace = surrogates.length > 1
                || Stream.of(said, general)
                        .anyMatch(each -> each.has("stale-while-revalidate") || each.has("stale-if-error"));
        // A response that is never fresh was meant to be made for each request, so the settings do not let it stand in.
        long usual = statesGrace || lifetime == 0 ? extension : overrides.stale();
        ToLongFunction<String> grace = name ->
                strict ? 0 : said.seconds(name).orElse(general.seconds(name).orElse(usual));
        return new StorageRules(
                Optional.empty(),
                Directives.age(headers, now),
                lifetime,
                grace.applyAsLong("stale-while-revalidate"),
                grace.applyAsLong("stale-if-error"),
                overruled || general.has("public") || general.has("s-maxage"),
                vary);
    }

    /** Estimates how many bytes of the heap the rules take. */
    int size() {
        int size = HeapSize.ofObject(2, 33)
                + objection.map(miss -> HeapSize.ofObject(1, 0) + miss.size()).orElse(0)
                + HeapSize.ofList(vary.size());
        for (String variable : vary) {
            size += HeapSize.ofString(variable);
        }
        return size;
    }

    private static Optional<Miss> prohibition(
            int status, Headers headers, Directives surrogate, Directives said, List<String> vary) {
        if (PARTIAL.contains(status) || (said.has("must-understand") && !Status.isKnown(status))) {
            return Optional.of(Uncacheable.STATUS.miss(status));
        } else if (headers.first("set-cookie").isPresent()) {
            return Optional.of(Uncacheable.SETS_COOKIE.miss());
        } else if (surrogate.has("no-store") || said.has("no-store")) {
            return Optional.of(
                    Uncacheable.NO_STORE.miss(surrogate.has("no-store") ? "Surrogate-Control" : "Cache-Control"));
        } else if (said.has("private")) {
            return Optional.of(Uncacheable.PRIVATE.miss());
        } else if (vary.contains("HTTP_*")) {
            return Optional.of(Uncacheable.VARY_ALL.miss());
        }
        return Optional.empty();
    }

    /** Returns why a response that states no lifetime does not get that of the settings, if it does not. */
    private static Optional<Miss> whyNoDefault(int status, Headers headers, CacheOverrides overrides) {
        if (overrides.lifetime() == 0) {
            return Optional.of(Uncacheable.NO_LIFETIME.miss());
        } else if (!CACHEABLE_BY_DEFAULT.contains(status)) {
            return Optional.of(Uncacheable.STATUS.miss(status));
        }
        // Old programs say no-cache only in this way.
        return Directives.cacheControl(headers.all("pragma")).has("no-cache")
                ? Optional.of(Uncacheable.EXPIRED.miss())
                : Optional.empty();
    }

    private static long lifetime(Directives said, Headers headers, Instant now) {
        return said.seconds("s-maxage")
                .orElseGet(() -> said.seconds("max-age").orElseGet(() -> Directives.expires(headers, now)));
    }

    /**
     * Returns the CGI variables from which the back end's request headers of these names are made. Accept-Encoding is
     * left out, because the visitor's value is never passed on.
     */
    private static List<String> variables(List<String> names) {
        Set<String> variables = new TreeSet<>();
        for (String name : names) {
            String variable = Key.variable(name);
            switch (variable) {
                case "ACCEPT_ENCODING" -> {}
                case "PGI_PREFERONS", "CONTENT_TYPE" -> variables.add(variable);
                case "X_FORWARDED_FOR" -> variables.addAll(List.of("HTTP_" + variable, "REMOTE_ADDR"));
                case "X_REQUEST_ID" -> variables.add(RequestId.VARIABLE);
                default -> variables.add("HTTP_" + variable);
            }
        }
        return List.copyOf(variables);
    }
}
