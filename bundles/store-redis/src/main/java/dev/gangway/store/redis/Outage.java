package dev.gangway.store.redis;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.store.StoreStatus;

/**
 * Why Redis cannot be used.
 *
 * @param health the few words that {@code /healthz} shows to anybody
 */
record Outage(Failure failure, String health) {
    Outage(Failure failure) {
        this(failure, StoreStatus.DOWN);
    }

    static Outage demoted(Endpoint endpoint) {
        return new Outage(
                new Failure(
                        503,
                        "Redis at " + endpoint.url() + " is a replica, and not the primary; name the primary in"
                                + " store.redis, or have store.sentinels follow it"),
                StoreStatus.DOWN + ": its Redis server is a replica, and not the primary");
    }
}
