package dev.gangway.pgi.cache;

import dev.gangway.pgi.sales.Order;

/** Who is asked for what. */
public record ProductKey(Seller seller, Order order) {}
