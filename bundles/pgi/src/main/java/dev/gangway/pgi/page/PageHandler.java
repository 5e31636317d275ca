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
import dev.gangway.pgi.wire.Varying;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Answers the requests of one {@code page} route. */
public record PageHandler(PageServices services, Route route, PageRoute keys) implements RouteHandler.Target {
    @Override
    public CompletableFuture<Response> handle(Request request) {
        return keys.documentsOnly()
                ? assemble(request).thenApply(response -> Varying.by(List.of("Sec-Fetch-Dest"), response))
                : assemble(request);
    }

    private CompletableFuture<Response> assemble(Request request) {
        PageRequest asked =
                PageRequest.of(request, route, keys, services.portholes().chains());
        Addressing addressing = Addressing.of(asked);
        PageRequest page = asked.withRequest(addressing.forPortholes(request));
        return services.visitors().load(request).thenCompose(visitor -> {
            VisitorChanges changes = new VisitorChanges(visitor, request);
            if (wantsNoLayout(page, addressing)) {
                admitToRoot(page, changes);
                PageRequest alone = page.withoutLayout();
                Position fronted = addressing.front().isPresent() ? alone.root() : null;
                return PageAssembly.ofPortholes(services, alone, changes, fronted, Optional.empty());
            } else if (addressing.front().isEmpty()) {
                return PageAssembly.ofPortholes(services, page, changes, null, addressing.only());
            }
            return placeOfFronted(page, changes, addressing)
                    .thenCompose(fronted ->
                            PageAssembly.ofPortholes(services, page, changes, fronted.fronted(), addressing.only()));
        });
    }

    /** A request that addresses some part of the page still needs the layout, by which that part is found. */
    private boolean wantsNoLayout(PageRequest page, Addressing addressing) {
        if (!keys.documentsOnly() || page.main().isEmpty()) {
            return false;
        }
        String destination = page.request().variable("HTTP_SEC_FETCH_DEST");
        return !destination.isEmpty()
                && !destination.equals("document")
                && addressing.only().isEmpty()
                && addressing.at().isEmpty()
                && addressing.front().map(page.primary()::equals).orElse(true);
    }

    /** Enforces the root's {@code require} for a porthole that runs before the root, or without it. */
    private void admitToRoot(PageRequest page, VisitorChanges changes) {
        PipeChain root = page.chains().get(keys.root());
        if (root != null) {
            page.admit(changes.visitor(), changes.visitor().preferons(), root, page.root());
        }
    }

    private CompletableFuture<Position> placeOfFronted(
            PageRequest page, VisitorChanges changes, Addressing addressing) {
        Key key = addressing.front().orElseThrow();
        admitToRoot(page, changes);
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
