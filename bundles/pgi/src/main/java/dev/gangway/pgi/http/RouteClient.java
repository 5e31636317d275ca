package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.session.VisitorSession;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Asks this site's routes, through the cache, for one visitor: for the request's own URL, and for those that its ESI includes. */
public final class RouteClient {
    /** A page with thousands of includes takes turns, and so cannot fill a back end's queue by itself. */
    private static final int AT_ONCE = 32;

    final RouteServices services;
    final Request request;
    final VisitorSession visitor;

    final PageContext.Origin origin;

    private final String hints;
    private final Deque<Runnable> waiting = new ArrayDeque<>(0);
    private int asking;

    public RouteClient(RouteServices services, Request request, VisitorSession visitor) {
        this.services = services;
        this.request = request;
        this.visitor = visitor;
        this.origin = PageContext.Origin.of(request);
        this.hints = HttpKey.hints(request.variables());
    }

    /** The response to the visitor's own request. */
    public CompletableFuture<HttpResult> forRequest(Route route, RouteState state) {
        String target = request.target();
        RouteSource source = new RouteSource(this, route, state, target, false);
        if (!request.isGetOrHead()) {
            return HttpFetch.bypass(source, "method", "it was asked for by " + Octets.text(request.method()));
        } else if (request.body().length() > 0 || request.asksForWebSocket()) {
            return HttpFetch.bypass(source, "request", "the request has a body, or asks for a WebSocket");
        }
        // A CGI program sees the URL as it was spelled, or as it was before the front end rewrote it.
        String spelled = request.variable("REQUEST_URI");
        return fetch(
                source,
                state,
                target,
                spelled.equals(target) || state.upstream().getsPreferons() ? hints : hints + spelled);
    }

    /** The route that takes a URL which ESI includes. Throws if there is none. */
    public Route routeFor(EsiTag.Url url) {
        Route route = services.router().routeFor(request.host(), url.path()).orElse(null);
        if (route == null || (!route.gopher() && request.isGopher())) {
            throw new Failure(502, "no route takes this path; add a [[route]] for it");
        }
        return route;
    }

    public RouteState stateOf(Route route) {
        return services.states().of(route);
    }

    /** The response for a URL that ESI includes. It is never a stream. */
    public CompletableFuture<HttpResult> forInclude(EsiTag.Url url, Route route, RouteState state) {
        String target = new RequestTarget(url.spelling(), route.withoutIgnored(url.query())).toString();
        return fetch(new RouteSource(this, route, state, target, true), state, target, hints);
    }

    private CompletableFuture<HttpResult> fetch(RouteSource source, RouteState state, String target, String hinted) {
        return state.upstream().stores()
                ? new HttpFetch(
                                services.cache(),
                                services.uncacheable(),
                                source,
                                new HttpKey(state.version(), 0, origin, target, hinted))
                        .get()
                : HttpFetch.bypass(source, "bypass", "its route is not cached by HTTP's rules");
    }

    /** What {@code call} makes, once few enough are under way. */
    CompletableFuture<Output> inTurn(Supplier<CompletableFuture<Output>> call) {
        CompletableFuture<Void> turn = new CompletableFuture<>();
        if (asking++ < AT_ONCE) {
            turn.complete(null);
        } else {
            waiting.add(() -> turn.complete(null));
        }
        return turn.thenCompose(mine -> call.get()).whenComplete((output, failure) -> {
            asking--;
            Optional.ofNullable(waiting.poll()).ifPresent(request.loop()::execute);
        });
    }
}
