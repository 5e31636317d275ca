package dev.gangway.pgi.policy;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.internal.status.CacheStatus.KeyPart;
import dev.gangway.internal.status.CacheStatus.KeyPart.Kind;
import dev.gangway.pgi.cache.CacheKey;
import dev.gangway.pgi.run.SourceVersion;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.Query;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The key of a product, which is the output of a porthole under one of its sales lines. Two lines may name the same product with different
 * lifetimes, so the number of the {@code line} is part of the key.
 */
public final class ProductKey implements CacheKey {
    private final SourceVersion version;
    private final int line;
    private final ProductRequest request;
    /** The hash is computed once, because the cache asks for it twice on each hit. */
    private final int hash;

    public ProductKey(SourceVersion version, int line, ProductRequest request) {
        this.version = version;
        this.line = line;
        this.request = request;
        this.hash = (version.hashCode() * 31 + line) * 31 + request.hashCode();
    }

    @Override
    public Key source() {
        return version.source();
    }

    @Override
    public List<Purge> purges() {
        return List.of(new Purge.Porthole(source()));
    }

    public ProductRequest request() {
        return request;
    }

    @Override
    public int size() {
        return request.size() + 160 * request.position().arguments().size();
    }

    @Override
    public Key name() {
        return request.product();
    }

    @Override
    public String path() {
        return request.position().path();
    }

    @Override
    public List<KeyPart> parts() {
        List<KeyPart> parts = new ArrayList<>();
        String path = request.location()
                .map(where -> where.scriptName() + where.pathInfo())
                .orElse("");
        parts.add(new KeyPart(
                Kind.URL,
                "",
                request.origin().scheme() + "://" + request.origin().host() + Percent.encodePath(path)));
        Query.parse(request.query())
                .pairs()
                .forEach(pair -> parts.add(new KeyPart(Kind.QUERY, pair.key(), pair.value())));
        request.position()
                .arguments()
                .forEach(
                        each -> parts.add(new KeyPart(Kind.ARGUMENT, each.name().text(), each.value())));
        request.preferons().forEach(held -> parts.add(new KeyPart(Kind.PREFERON, "", held.text())));
        request.named().forEach((name, value) -> parts.add(new KeyPart(Kind.VARIABLE, name, value)));
        return parts;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ProductKey that
                && version.equals(that.version)
                && line == that.line
                && request.equals(that.request);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
