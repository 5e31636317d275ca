package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.web.FrontController;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.policy.HttpKey;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.session.VisitorSession;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Gets URLs through the cache for one visitor: the URL of the request itself, and those that ESI tags include. */
public final class UrlFetcher {
    /** No more of one page's includes than this are asked for at once, so that one page cannot fill a back end's queue. */
    private static final int AT_ONCE = 32;

    final UpstreamRoutes routes;
    final PageContext.Origin origin;

    /** The request's headers that tell a source its URL, as {@link HttpKey#hints} gives them. */
    final String hints;

    private final Request request;
    private final VisitorSession visitor;
    private final Deque<Runnable> waiting = new ArrayDeque<>(0);
    private int asking;

    public UrlFetcher(UpstreamRoutes routes, Request request, VisitorSession visitor) {
        this.routes = routes;
        this.request = request;
        this.visitor = visitor;
        this.origin = PageContext.Origin.of(request);
        this.hints = HttpKey.hints(request.variables());
    }

    public Request request() {
        return request;
    }

    public VisitorSession visitor() {
        return visitor;
    }

    /** Gets the response to the visitor's own request. A miss goes on to {@code handler}. */
    public CompletableFuture<CacheResult<Output>> fetchOwn(UpstreamState state, Handler handler) {
        return new UrlRequest(this, state, handler, FrontController.visitorsTarget(request), false).fetch();
    }

    /** Returns the request for a URL that an ESI tag includes. It throws a {@link Failure} if no route takes that URL, or the visitor may not have it. */
    public UrlRequest include(EsiTag.Url url) {
        Route route = routes.guards.routeForInclude(request, visitor, url).orElse(null);
        if (route == null || (!route.gopher() && request.isGopher())) {
            throw new Failure(502, "no route takes this path; add a [[route]] for it");
        }
        String target = new RequestTarget(url.spelling(), route.withoutIgnored(url.query())).toString();
        return new UrlRequest(
                this, routes.stateOf(route), included -> routes.router.forward(included, route), target, true);
    }

    /** Makes {@code call} as soon as few enough of the page's other includes are under way. */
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
