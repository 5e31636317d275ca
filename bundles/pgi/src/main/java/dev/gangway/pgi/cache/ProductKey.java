package dev.gangway.pgi.cache;

import dev.gangway.pgi.sales.ProductRequest;
import org.jspecify.annotations.Nullable;

/** Who is asked for what. Two sales lines may name one product with different lifetimes, so the {@code line} counts. */
public final class ProductKey {
    private final PortholeVersion version;
    private final int line;
    private final ProductRequest order;
    /** The cache asks for it on each hit, and again when it counts that hit. */
    private final int hash;

    public ProductKey(PortholeVersion version, int line, ProductRequest order) {
        this.version = version;
        this.line = line;
        this.order = order;
        this.hash = (Long.hashCode(version.serial()) * 31 + line) * 31 + order.hashCode();
    }

    PortholeVersion version() {
        return version;
    }

    public ProductRequest order() {
        return order;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ProductKey that
                && version.equals(that.version)
                && line == that.line
                && order.equals(that.order);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
