package dev.gangway.pgi.cache;

import dev.gangway.pgi.sales.Order;
import org.jspecify.annotations.Nullable;

/** Who is asked for what. Two sales lines may name one product with different lifetimes, so the {@code line} counts. */
public final class ProductKey {
    private final Seller seller;
    private final int line;
    private final Order order;
    /** The cache asks for it on each hit, and again when it counts that hit. */
    private final int hash;

    public ProductKey(Seller seller, int line, Order order) {
        this.seller = seller;
        this.line = line;
        this.order = order;
        this.hash = (Long.hashCode(seller.serial()) * 31 + line) * 31 + order.hashCode();
    }

    Seller seller() {
        return seller;
    }

    public Order order() {
        return order;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ProductKey that
                && seller.equals(that.seller)
                && line == that.line
                && order.equals(that.order);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
