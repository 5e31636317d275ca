package dev.gangway.internal.web;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Enforces the keys {@code require} and {@code same-origin} of routes. The engine provides it, since it knows predicates and sessions. */
@ProviderType
public interface RouteGuard {
    String REQUIRE = "require";
    String SAME_ORIGIN = "same-origin";

    /**
     * Passes a request to {@code next} if each of {@code routes} admits it, and otherwise fails with a {@link Failure} that {@link
     * Failure#isForbidden}. A response that depends on a {@code require} is made private.
     */
    CompletableFuture<Response> guard(List<GuardedRoutes.Match> routes, Request request, Handler next);

    /** Does the same by the {@code require} of a porthole and of its pipes, for a request that asks for one of its assets. */
    CompletableFuture<Response> guardPorthole(Key key, Request request, Handler next);
}
