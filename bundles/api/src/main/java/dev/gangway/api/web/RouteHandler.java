package dev.gangway.api.web;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteKind;
import dev.gangway.api.status.Trace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A service that answers the routes of one {@link RouteKind}. While a kind has none, the {@link Router} holds its requests.
 * A handler that has been replaced finishes what it has begun.
 */
@ConsumerType
public interface RouteHandler {
    /** The {@link RouteKind#key} of its routes. */
    String kind();

    /** What answers one route. It is asked when the route is first used, on a loop, and must not block. */
    Target bind(Route route);

    /** Answers the requests that one route takes. */
    interface Target extends Handler {
        /** The same, with a record of how the response was made, for a kind that is {@code traced}. */
        default CompletableFuture<Trace.Page> trace(Request request) {
            return handle(request).thenApply(response -> new Trace.Page(response, List.of()));
        }

        /** Whether a request's body is taken in whole, and measured, before it is passed on. */
        default boolean needsWholeBody() {
            return true;
        }
    }
}
