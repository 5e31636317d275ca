package dev.gangway.pgi.cache;

import dev.gangway.pgi.sales.ProductRequest;
import org.jspecify.annotations.Nullable;

/** Who is asked for what. Two sales lines may name one product with different lifetimes, so the {@code line} counts. */
public final class ProductKey {
    private final PortholeVersion version;
    private final int line;
    private final ProductRequest request;
    /** The cache asks for it on each hit, and again when it counts that hit. */
    private final int hash;

    public ProductKey(PortholeVersion version, int line, ProductRequest request) {
        this.version = version;
        this.line = line;
        this.request = request;
        this.hash = (Long.hashCode(version.serial()) * 31 + line) * 31 + request.hashCode();
    }

    PortholeVersion version() {
        return version;
    }

    public ProductRequest request() {
        return request;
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
