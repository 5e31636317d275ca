package dev.gangway.store.redis;

import dev.gangway.api.status.Metric;
import dev.gangway.api.web.Failure;
import java.util.List;

/** Knows which server is the primary. */
interface Locator extends AutoCloseable {
    /** Throws a 503 {@link Failure} if that is not known. It never waits. */
    Endpoint primary();

    int database();

    /** What to add to the store's line in the status. */
    default String remark() {
        return "";
    }

    default List<Metric> metrics() {
        return List.of();
    }

    @Override
    default void close() {}
}
