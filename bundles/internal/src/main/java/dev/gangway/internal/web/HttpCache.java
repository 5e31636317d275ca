package dev.gangway.internal.web;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Stands between the {@link Router} and the handlers of the routes that have an {@link Upstream}. It keeps their responses by HTTP's
 * rules, obeys their ESI, and calls {@link Router#forward} for the rest. Only the router calls it, on the request's loop.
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

    /** Answers a request whose body has been measured. */
    CompletableFuture<Response> serve(Request request, Route route);

    /** The same, with a record of how the response was made. */
    CompletableFuture<Trace.Page> trace(Request request, Route route);

    /** Carries out a request whose method {@link #isPurge}, or refuses it. */
    CompletableFuture<Response> purge(Request request);
}
