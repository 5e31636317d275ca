package dev.gangway.core.route;

import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Route;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.internal.web.CgiRunner;
import dev.gangway.internal.web.HttpCache;
import dev.gangway.internal.web.Slot;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * The handlers that can be swapped. They need the router and the router needs them, so they are gathered here, by a
 * component that needs nothing and is there first.
 */
@Component(immediate = true, service = Handlers.class)
public final class Handlers {
    final Slot<CgiRunner> cgi = new Slot<>("the bundle dev.gangway.cgi");
    final Slot<HttpCache> cache = new Slot<>("the bundle dev.gangway.pgi");

    private final Map<String, Slot<Bindings>> byKind = new ConcurrentHashMap<>();
    private final Map<RouteHandler, Bindings> present = new ConcurrentHashMap<>();

    /** A handler, and what it has made of the routes that have been used. */
    private static final class Bindings {
        private final Map<Route, RouteHandler.Target> targets = new ConcurrentHashMap<>();
        private final Function<Route, RouteHandler.Target> bind;

        Bindings(RouteHandler handler) {
            this.bind = handler::bind;
        }

        RouteHandler.Target target(Route route) {
            return targets.computeIfAbsent(route, bind);
        }
    }

    /** What answers {@code route}, on {@code loop}, as soon as its kind has a handler. */
    CompletableFuture<RouteHandler.Target> target(Route route, Loop loop) {
        return slot(route.kind()).take(loop).thenApply(bindings -> bindings.target(route));
    }

    /** Lets go of the routes from before an edit. */
    void unbind() {
        present.values().forEach(bindings -> bindings.targets.clear());
    }

    private Slot<Bindings> slot(String kind) {
        return byKind.computeIfAbsent(kind, key -> new Slot<>("the bundle that serves " + key + " routes"));
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addRouteHandler(RouteHandler handler, ServiceReference<RouteHandler> reference) {
        String bundle = reference.getBundle().getSymbolicName();
        byKind.computeIfAbsent(handler.kind(), kind -> new Slot<>("the bundle " + bundle))
                .fill(present.computeIfAbsent(handler, Bindings::new));
    }

    void removeRouteHandler(RouteHandler handler) {
        Optional.ofNullable(present.remove(handler)).ifPresent(slot(handler.kind())::vacate);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addCgiRunner(CgiRunner runner) {
        cgi.fill(runner);
    }

    void removeCgiRunner(CgiRunner runner) {
        cgi.vacate(runner);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addHttpCache(HttpCache next) {
        cache.fill(next);
    }

    void removeHttpCache(HttpCache last) {
        cache.vacate(last);
    }
}
