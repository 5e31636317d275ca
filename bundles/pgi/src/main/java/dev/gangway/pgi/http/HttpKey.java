package dev.gangway.pgi.http;

import dev.gangway.api.status.CacheStatus.KeyPart;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.cache.CacheKey;
import dev.gangway.pgi.cache.PortholeVersion;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.wire.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A URL as one route or porthole is asked for it, and if its response varies, the visitor's values of what it varies by. */
public final class HttpKey implements CacheKey {
    private static final Key NAME = new Key("http");

    private final PortholeVersion version;
    private final int role;
    private final PageContext.Origin origin;
    private final String target;
    private final List<String> varied;

    /** Those of {@link #varied} that the request has. */
    private final Map<String, String> values;

    private final int hash;

    /** {@code role} tells apart the places in a page for which one response is made into different outputs. */
    public HttpKey(PortholeVersion version, int role, PageContext.Origin origin, String target) {
        this(version, role, origin, target, List.of(), Map.of());
    }

    private HttpKey(
            PortholeVersion version,
            int role,
            PageContext.Origin origin,
            String target,
            List<String> varied,
            Map<String, String> values) {
        this.version = version;
        this.role = role;
        this.origin = origin;
        this.target = target;
        this.varied = varied;
        this.values = values;
        this.hash = (((Long.hashCode(version.serial()) * 31 + role) * 31
                                                + origin.host().hashCode())
                                        * 31
                                + target.hashCode())
                        * 31
                + values.hashCode();
    }

    /** The key of the variant that {@code source} asks for, among those that vary by {@code variables}. */
    HttpKey variant(List<String> variables, HttpSource source) {
        Map<String, String> asked = new TreeMap<>();
        for (String name : variables) {
            asked.compute(name, (same, none) -> source.variable(name));
        }
        return new HttpKey(version, role, origin, target, variables, asked);
    }

    @Override
    public PortholeVersion version() {
        return version;
    }

    @Override
    public int size() {
        int size = 500 + origin.host().length() + origin.serverName().length() + target.length();
        for (String value : values.values()) {
            size += 100 + value.length();
        }
        return size + varied.stream().mapToInt(name -> 60 + name.length()).sum();
    }

    @Override
    public List<Purge> purges() {
        return List.of(Purge.Url.of(host(), target), Purge.Url.of("", target));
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
        String[] pathAndQuery = target.split("\\?", 2);
        List<KeyPart> parts = new ArrayList<>();
        parts.add(new KeyPart(KeyPart.Kind.URL, "", origin.scheme() + "://" + host() + pathAndQuery[0]));
        Query.parse(pathAndQuery.length > 1 ? pathAndQuery[1] : "")
                .pairs()
                .forEach(pair -> parts.add(new KeyPart(KeyPart.Kind.QUERY, pair.key(), pair.value())));
        varied.forEach(name -> parts.add(new KeyPart(KeyPart.Kind.VARIABLE, name, values.getOrDefault(name, ""))));
        return parts;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof HttpKey that
                && version.equals(that.version)
                && role == that.role
                && target.equals(that.target)
                && origin.equals(that.origin)
                && varied.equals(that.varied)
                && values.equals(that.values);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
