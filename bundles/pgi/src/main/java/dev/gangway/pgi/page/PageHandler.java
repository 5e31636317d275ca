package dev.gangway.pgi.page;

import dev.gangway.api.site.Route;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.wire.Position;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Answers the requests of one {@code page} route. */
public record PageHandler(PageServices services, Route route, PageRoute keys) implements RouteHandler.Target {
    @Override
    public CompletableFuture<Response> handle(Request request) {
        PageRequest page =
                PageRequest.of(request, route, keys, services.portholes().chains());
        Optional<Position> fronted = page.fronted();
        return VisitorSession.of(request, services.store())
                .thenCompose(visitor -> PageAssembly.ofPortholes(services, page, fronted, visitor));
    }
}
