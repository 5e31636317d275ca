package dev.gangway.core.route;

import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Route;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import dev.gangway.core.assets.AssetServer;
import dev.gangway.core.assets.AssetUrl;
import dev.gangway.internal.web.CgiRunner;
import dev.gangway.internal.web.GuardedRoutes;
import dev.gangway.internal.web.HttpCache;
import dev.gangway.internal.web.RouteGuard;
import dev.gangway.internal.web.Slot;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * Holds the services of the bundles that can be swapped. Those need the router and the router needs them, so they are gathered by
 * this component, which needs nothing and starts first.
 */
@Component(immediate = true, service = Handlers.class)
public final class Handlers {
    final Slot<CgiRunner> cgi = new Slot<>("the bundle dev.gangway.cgi");

    private final Slot<RouteGuard> guard = new Slot<>("the bundle dev.gangway.pgi");

    private final Slot<Bindings<HttpCache, Handler>> cache = new Slot<>("the bundle dev.gangway.pgi");

    private final Map<String, Slot<Bindings<RouteHandler, RouteHandler.Target>>> byKind = new ConcurrentHashMap<>();
    private final Map<RouteHandler, Bindings<RouteHandler, RouteHandler.Target>> handlers = new ConcurrentHashMap<>();
    private final Map<HttpCache, Bindings<HttpCache, Handler>> caches = new ConcurrentHashMap<>();

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    private volatile @Nullable AssetServer assets;

    /** A service, and the step that it has made for each route in use. They go together, so nothing keeps a replaced bundle alive. */
    private record Bindings<S, T>(S service, Map<Route, T> steps) {
        Bindings(S service) {
            this(service, new ConcurrentHashMap<>());
        }

        T step(Route route, BiFunction<S, Route, T> make) {
            T step = steps.get(route);
            return step != null ? step : steps.computeIfAbsent(route, same -> make.apply(service, route));
        }
    }

    /** Yields what answers {@code route}, on {@code loop}, as soon as the route's kind has a handler. */
    CompletableFuture<RouteHandler.Target> target(Route route, Loop loop) {
        return slot(route.kind()).take(loop).thenApply(bindings -> bindings.step(route, RouteHandler::bind));
    }

    /** Returns the last step of a route. It calls whichever handler the route's kind has when a request gets there. */
    Handler handler(Route route) {
        Slot<Bindings<RouteHandler, RouteHandler.Target>> slot = slot(route.kind());
        return request -> slot.take(request.loop())
                .thenCompose(bindings -> call(bindings.step(route, RouteHandler::bind), request));
    }

    private static CompletableFuture<Response> call(RouteHandler.Target target, Request request) {
        return !request.notes().isTraced()
                ? target.handle(request)
                : target.trace(request).thenApply(page -> {
                    request.notes().addTrace(page.runs());
                    return page.response();
                });
    }

    /** Returns the step that puts ESI and the cache before {@code next}, by whichever engine is there when a request comes. */
    Handler cached(Route route, Handler next) {
        BiFunction<HttpCache, Route, Handler> wrap = (engine, same) -> engine.wrap(route, next);
        return request -> cache.take(request.loop())
                .thenCompose(bindings -> bindings.step(route, wrap).handle(request));
    }

    /** Passes a request to {@code next} if the guards of {@code routes} admit it. A request that has none to pass needs no engine. */
    CompletableFuture<Response> guard(List<GuardedRoutes.Match> routes, Request request, Handler next) {
        return routes.isEmpty()
                ? next.handle(request)
                : guard.take(request.loop()).thenCompose(engine -> engine.guard(routes, request, next));
    }

    /** Passes a request to {@code next} if the visitor may be shown the porthole {@code key}. */
    CompletableFuture<Response> guardPorthole(Key key, Request request, Handler next) {
        return guard.take(request.loop()).thenCompose(engine -> engine.guardPorthole(key, request, next));
    }

    /** Yields the response for a portlet's asset, on any thread, or nothing if there is no such file. */
    CompletableFuture<Optional<Response>> asset(AssetUrl url, Request request) {
        AssetServer server = assets;
        return server == null ? CompletableFuture.completedFuture(Optional.empty()) : server.serve(url, request);
    }

    CompletableFuture<Response> purge(Request request) {
        return cache.take(request.loop())
                .thenCompose(bindings -> bindings.service().purge(request));
    }

    /** Forgets the steps that were made for the routes from before an edit. */
    void unbind() {
        handlers.values().forEach(bindings -> bindings.steps().clear());
        caches.values().forEach(bindings -> bindings.steps().clear());
    }

    private Slot<Bindings<RouteHandler, RouteHandler.Target>> slot(String kind) {
        return byKind.computeIfAbsent(kind, key -> new Slot<>("the bundle that serves " + key + " routes"));
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addRouteHandler(RouteHandler handler, ServiceReference<RouteHandler> reference) {
        String bundle = reference.getBundle().getSymbolicName();
        byKind.computeIfAbsent(handler.kind(), kind -> new Slot<>("the bundle " + bundle))
                .fill(handlers.computeIfAbsent(handler, Bindings::new));
    }

    void removeRouteHandler(RouteHandler handler) {
        Optional.ofNullable(handlers.remove(handler)).ifPresent(slot(handler.kind())::vacate);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addCgiRunner(CgiRunner runner) {
        cgi.fill(runner);
    }

    void removeCgiRunner(CgiRunner runner) {
        cgi.vacate(runner);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addRouteGuard(RouteGuard next) {
        guard.fill(next);
    }

    void removeRouteGuard(RouteGuard last) {
        guard.vacate(last);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addHttpCache(HttpCache next) {
        cache.fill(caches.computeIfAbsent(next, Bindings::new));
    }

    void removeHttpCache(HttpCache last) {
        Optional.ofNullable(caches.remove(last)).ifPresent(cache::vacate);
    }
}
