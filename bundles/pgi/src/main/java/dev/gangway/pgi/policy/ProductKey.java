package dev.gangway.pgi.policy;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.status.CacheStatus.KeyPart;
import dev.gangway.internal.status.CacheStatus.KeyPart.Kind;
import dev.gangway.pgi.cache.CacheKey;
import dev.gangway.pgi.cache.CachedUrl;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.SourceVersion;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The key of a product, which is the output of a porthole under one of its sales lines. Two lines may name the same product with different
 * lifetimes, so the number of the {@code line} is part of the key.
 */
public final class ProductKey implements CacheKey {
    private final SourceVersion version;
    private final int line;
    private final ProductRequest request;
    private final Optional<UrlTemplate> fetched;

    /** The hash is computed once, because the cache asks for it twice on each hit. */
    private final int hash;

    /** {@code fetched} is the URL that the porthole asks a back end for, if it does. The back end may purge by that URL. */
    public ProductKey(SourceVersion version, int line, ProductRequest request, Optional<UrlTemplate> fetched) {
        this.fetched = fetched;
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
    public List<CachedUrl> urls() {
        String host = request.origin().host().isEmpty()
                ? request.origin().serverName()
                : request.origin().host();
        List<CachedUrl> urls = new ArrayList<>(2);
        request.location().ifPresent(where -> urls.add(CachedUrl.atPath(host, where.scriptName() + where.pathInfo())));
        try {
            fetched.ifPresent(url -> urls.add(
                    CachedUrl.exact(host, RunEnvironment.of(request, "").target(url))));
        } catch (Failure noUrl) {
            // The include's arguments do not fit the URL. The run fails for the same reason, and reports it.
        }
        return urls;
    }

    public ProductRequest request() {
        return request;
    }

    @Override
    public int size() {
        return HeapSize.ofObject(3, 8) + (fetched.isPresent() ? HeapSize.ofObject(1, 0) : 0) + request.size();
    }

    @Override
    public ProductKey compact() {
        return new ProductKey(version, line, request.compact(), fetched);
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
