package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Route;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.wire.Position;
import java.util.concurrent.CompletableFuture;

/** Answers the requests of one {@code page} route. */
public record PageHandler(PageServices services, Route route, PageRoute keys) implements RouteHandler.Target {
    @Override
    public CompletableFuture<Response> handle(Request request) {
        PageRequest asked =
                PageRequest.of(request, route, keys, services.portholes().chains());
        Addressing addressing = Addressing.of(asked);
        PageRequest page = asked.withRequest(addressing.forPortholes(request));
        return services.visitors().load(request).thenCompose(visitor -> {
            VisitorChanges changes = new VisitorChanges(visitor, request);
            if (addressing.front().isEmpty()) {
                return PageAssembly.ofPortholes(services, page, changes, null, addressing.only());
            }
            return placeOfFronted(page, changes, addressing)
                    .thenCompose(fronted ->
                            PageAssembly.ofPortholes(services, page, changes, fronted.fronted(), addressing.only()));
        });
    }

    private CompletableFuture<Position> placeOfFronted(
            PageRequest page, VisitorChanges changes, Addressing addressing) {
        Key key = addressing.front().orElseThrow();
        // A fronted porthole runs before the root, so the root's guard has to be asked first.
        PipeChain root = page.chains().get(keys.root());
        if (root != null) {
            page.admit(changes.visitor(), root, page.root());
        }
        if (addressing.at().isEmpty()) {
            return completedFuture(page.placeOfFronted(key));
        }
        return PageAssembly.locate(
                        services,
                        page.withRequest(Addressing.asView(page.request())),
                        changes,
                        addressing.at().get())
                .thenApply(position -> {
                    if (!position.key().equals(key)) {
                        throw new Failure(404, "the instance " + position.id() + " is not of the porthole " + key);
                    }
                    return position;
                });
    }
}
