package dev.gangway.pgi.page;

import dev.gangway.api.site.Route;
import dev.gangway.api.status.Trace;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.porthole.Chain;
import dev.gangway.pgi.porthole.Yard;
import dev.gangway.pgi.session.Visitor;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Assembles pages. It holds what all pages share; an {@link Assembly} holds the rest. */
public record Assembler(Supplier<Map<Key, Chain>> chains, ProductCache cache, Store store, Yard yard, String software) {
    public CompletableFuture<Response> serve(Request request, Route.Page route) {
        return assemble(request, route, false).thenApply(Assembly::response);
    }

    public CompletableFuture<Trace.Page> trace(Request request, Route.Page route) {
        return assemble(request, route, true).thenApply(page -> new Trace.Page(page.response(), page.trace()));
    }

    private CompletableFuture<Assembly> assemble(Request request, Route.Page route, boolean timed) {
        Map<Key, Chain> now = chains.get();
        PageRequest page = new PageRequest(request, route, now.keySet());
        return Visitor.of(request, store).thenCompose(visitor -> new Assembly(this, now, page, visitor, timed).begin());
    }
}
