package dev.gangway.api.web;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Route;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.status.Trace;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The fixed point between listeners and handlers. It is never swapped, so it can hold requests while a handler is.
 * Call it on the request's loop.
 */
@ProviderType
public interface Router {
    /**
     * A listener's way in: {@link #admit}s and {@link #dispatch}es the request, counts it until it has {@link Request#ended}, and logs it.
     * The future completes on the request's loop and never fails: a failure is logged and becomes an error page. The
     * response may come before the request's body has been read.
     */
    default CompletableFuture<Response> serve(Request request) {
        return serve(request, same -> {
            admit(same);
            return dispatch(same);
        });
    }

    /** The same, for a listener that answers the request itself, or has to refuse it. */
    CompletableFuture<Response> serve(Request request, Handler handler);

    /** Counts a request against {@code limits.client-rate}, and throws a {@link Failure} with 429 if it is over. */
    void admit(Request request);

    /** Passes a request to the program that the front end names, or else to its route. Fails with a {@link Failure}. */
    CompletableFuture<Response> dispatch(Request request);

    /** Passes a request that a page includes to the handler of {@code route}. The page has checked the route's guard and looked in the cache already, so neither is done here. */
    CompletableFuture<Response> forward(Request request, Route route);

    /** Spools the body and passes the request to the CGI runner. */
    CompletableFuture<Response> run(Script script, Request request);

    /** Passes a request to its route, which tells how it makes the response. */
    CompletableFuture<Trace.Page> trace(Request request);

    /** The route that takes a path on a host, by the settings in force. */
    Optional<Route> routeFor(String host, String path);

    /** Tells {@code observer}, on the request's loop, of each request that ends. */
    Subscription observe(Consumer<FinishedRequest> observer);
}
