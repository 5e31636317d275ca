package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Route;
import dev.gangway.api.status.Trace;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.internal.web.OwnRequest;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.cache.UncacheableKeys;
import dev.gangway.pgi.http.RouteServices;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.porthole.RouteIncludeChains;
import dev.gangway.pgi.porthole.RunServices;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.settings.PageRoute;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Assembles pages. It holds what all pages share; a {@link PageAssembly} holds the rest. */
public record PageAssembler(
        Supplier<Map<Key, PipeChain>> chains,
        RouteIncludeChains routeInclude,
        RouteServices routes,
        Store store,
        String software) {
    public CompletableFuture<Response> serve(Request request, Route route, PageRoute keys) {
        return assemble(request, route, keys, false).thenApply(page -> page.finish(PageAssembly::response));
    }

    public CompletableFuture<Trace.Page> trace(Request request, Route route, PageRoute keys) {
        return assemble(request, route, keys, true)
                .thenApply(page -> page.finish(whole -> new Trace.Page(whole.response(), whole.trace())));
    }

    private CompletableFuture<PageAssembly> assemble(Request request, Route route, PageRoute keys, boolean traced) {
        Map<Key, PipeChain> now = chains.get();
        PageRequest page = new PageRequest(request, route, keys, now.keySet());
        return visitor(request, traced)
                .thenCompose(visitor -> new PageAssembly(this, now, page, visitor, traced).begin());
    }

    CompletableFuture<VisitorSession> visitor(Request request, boolean traced) {
        Set<Key> pretended = traced ? OwnRequest.preferons(request) : Set.of();
        return pretended.isEmpty()
                ? VisitorSession.of(request, store)
                : completedFuture(VisitorSession.pretend(request, store, pretended));
    }

    ProductCache cache() {
        return routes.cache();
    }

    UncacheableKeys uncacheable() {
        return routes.uncacheable();
    }

    RunServices services() {
        return routes.runs();
    }
}
