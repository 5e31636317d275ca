package dev.gangway.internal.web;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The cache and the ESI processor for the routes that have an {@link Upstream}. The router composes it into each such route's steps.
 */
@ProviderType
public interface HttpCache {
    /** The table of settings by which a site takes purges on all its routes, and not only on those that have an upstream. */
    String PURGE_TABLE = "purge";

    /** Whether this is one of the methods by which applications purge a cache. */
    static boolean isPurge(String method) {
        return method.startsWith("PURGE")
                ? Set.of("PURGE", "PURGEKEYS", "PURGETAGS").contains(method)
                : method.equals("BAN");
    }

    /**
     * Returns the step that answers one route's requests, and calls {@code next} when the cache cannot. The step is given requests whose
     * bodies have been measured. It is asked for when the route is first used, on a loop, and must not block.
     */
    Handler wrap(Route route, Handler next);

    /** Carries out a request whose method {@link #isPurge}, or refuses it. */
    CompletableFuture<Response> purge(Request request);
}
