package dev.gangway.pgi.cache;

import dev.gangway.pgi.sales.Order;

/** Who is asked for what. Two sales lines may name one product with different lifetimes, so the {@code line} counts. */
public record ProductKey(Seller seller, int line, Order order) {}
