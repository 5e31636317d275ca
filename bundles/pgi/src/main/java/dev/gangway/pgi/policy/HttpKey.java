package dev.gangway.pgi.policy;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.memory.Interner;
import dev.gangway.internal.status.CacheStatus.KeyPart;
import dev.gangway.pgi.cache.CacheKey;
import dev.gangway.pgi.cache.CachedUrl;
import dev.gangway.pgi.run.SourceVersion;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.wire.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The key of a response that is kept by HTTP's rules: its URL as one route or porthole is asked for it, and its variant.
 *
 * @param hints whatever else tells the source its URL, as {@link #hints(Map)} gives it
 * @param variant the request's value of each variable that the response varies by, or nothing for one that the request lacks
 */
public record HttpKey(
        SourceVersion version,
        Role role,
        PageContext.Origin origin,
        String target,
        String hints,
        Map<String, Optional<String>> variant)
        implements CacheKey {
    private static final Key NAME = new Key("http");
    private static final Interner<String> INTERNED_HINTS = new Interner<>(HeapSize::ofString);

    /** Programs build their own URL from these headers if they are present, and never name them in Vary. */
    private static final List<String> URL_HINTS = List.of(
            "HTTP_FORWARDED",
            "HTTP_X_FORWARDED_HOST",
            "HTTP_X_FORWARDED_PORT",
            "HTTP_X_FORWARDED_PREFIX",
            "HTTP_X_FORWARDED_PROTO",
            "HTTP_X_FORWARDED_SCHEME",
            "HTTP_X_FORWARDED_SSL",
            "HTTP_X_ORIGINAL_URL",
            "HTTP_X_REWRITE_URL");

    /** Where the response is used. One response is made into a different output for each of these, so they share no entry. */
    public enum Role {
        ROUTE,
        ROOT,
        PRIMARY,
        FRAGMENT
    }

    /** Makes the key of a URL, without regard to any variant. */
    public HttpKey(SourceVersion version, Role role, PageContext.Origin origin, String target, String hints) {
        this(version, role, origin, target, hints, Map.of());
    }

    /**
     * Returns, as one string, the headers of a request that tell a program its URL. Most requests have none, or have those of a proxy,
     * which are the same for all visitors.
     */
    public static String hints(Map<String, String> variables) {
        String all = "";
        for (String name : URL_HINTS) {
            String value = variables.get(name);
            if (value != null) {
                // The for= of Forwarded is the visitor's address. No URL is made from it, so it stays out of the key.
                all += name + "=" + (name.equals("HTTP_FORWARDED") ? value.replaceAll("(?i)\\bfor=[^;,]*", "") : value)
                        + "\n";
            }
        }
        return all;
    }

    /** Returns the key under which the same URL is kept for visitors who say who they are, apart from the copy for strangers. */
    HttpKey forKnownVisitors() {
        return new HttpKey(version, role, origin, target, "known\n" + hints);
    }

    /** Returns these hints with the language of a visitor whose preferons the source is told. Each language has its own response. */
    public static String withLanguage(String hints, Optional<Key> language) {
        return language.isEmpty() ? hints : hints + language.get() + "\n";
    }

    /** Returns the key of the variant that {@code source} asks for, if the response varies by {@code variables}. */
    HttpKey variant(List<String> variables, HttpSource source) {
        Map<String, Optional<String>> asked = new TreeMap<>();
        variables.forEach(name -> asked.put(name, Optional.ofNullable(source.variable(name))));
        return new HttpKey(version, role, origin, target, hints, asked);
    }

    @Override
    public Key source() {
        return version.source();
    }

    @Override
    public int size() {
        int size = HeapSize.ofObject(6, 0)
                + PageContext.Origin.INTERNED.costOf(origin)
                + HeapSize.ofString(target)
                + INTERNED_HINTS.costOf(hints)
                + HeapSize.ofTreeMap(variant.size());
        for (Map.Entry<String, Optional<String>> variable : variant.entrySet()) {
            size += HeapSize.ofString(variable.getKey())
                    + HeapSize.ofObject(1, 0)
                    + HeapSize.ofString(variable.getValue().orElse(""));
        }
        return size;
    }

    @Override
    public HttpKey compact() {
        return new HttpKey(
                version,
                role,
                PageContext.Origin.INTERNED.intern(origin),
                target,
                INTERNED_HINTS.intern(hints),
                variant);
    }

    @Override
    public List<CachedUrl> urls() {
        return List.of(CachedUrl.exact(host(), target));
    }

    private String host() {
        return origin.host().isEmpty() ? origin.serverName() : origin.host();
    }

    @Override
    public Key name() {
        return NAME;
    }

    @Override
    public String path() {
        return "";
    }

    @Override
    public List<KeyPart> parts() {
        RequestTarget asked = RequestTarget.parse(target);
        List<KeyPart> parts = new ArrayList<>();
        parts.add(new KeyPart(KeyPart.Kind.URL, "", origin.scheme() + "://" + host() + asked.path()));
        Query.parse(asked.query())
                .pairs()
                .forEach(pair -> parts.add(new KeyPart(KeyPart.Kind.QUERY, pair.key(), pair.value())));
        variant.forEach((name, value) -> parts.add(new KeyPart(KeyPart.Kind.VARIABLE, name, value.orElse(""))));
        return parts;
    }

    // A record's generated methods are slower, and a key is looked up for every request and every include.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof HttpKey that
                && version.equals(that.version)
                && role == that.role
                && target.equals(that.target)
                && origin.equals(that.origin)
                && hints.equals(that.hints)
                && variant.equals(that.variant);
    }

    @Override
    public int hashCode() {
        return ((version.hashCode() * 31 + origin.hashCode()) * 31 + target.hashCode()) * 31
                + hints.hashCode()
                + variant.hashCode();
    }
}
