package dev.gangway.core.route;

import dev.gangway.api.site.Route;
import dev.gangway.api.web.Handler;
import dev.gangway.core.compress.Compression;

/**
 * The steps that one route's requests go through. Each step wraps the next, and a step that the route has no need of is left out.
 * They are composed once for each reading of the settings.
 *
 * @param serve the way of a request: the route's rules, the spool, ESI and the cache, and the route's handler
 * @param include the way of a request that an ESI tag makes after it has missed the cache
 * @param purge the way of a request whose method purges the cache
 * @param compress whether the router compresses what it sends to this route's visitors
 */
record RouteSteps(Handler serve, Handler include, Handler purge, boolean compress) {
    static RouteSteps compose(Route route, Handlers handlers, Spool spool) {
        Handler handler = handlers.handler(route);
        Handler direct = spoolIfWanted(route, handlers, spool, handler);
        Handler answer =
                route.description().upstream().isPresent() ? spool.before(handlers.cached(route, handler)) : direct;
        return new RouteSteps(
                RouteRules.addHeaders(route, RouteRules.ignoreQuery(route, answer)),
                RouteRules.ignoreQuery(route, direct),
                RouteRules.ignoreQuery(route, spool.before(handlers::purge)),
                Compression.isOn(route.table()));
    }

    /** A handler may want a body as it comes. An upload takes a while, so the handler that is there at its end gets the request. */
    private static Handler spoolIfWanted(Route route, Handlers handlers, Spool spool, Handler handler) {
        Handler spooled = spool.before(handler);
        return request -> request.body().length() == 0
                ? spooled.handle(request)
                : handlers.target(route, request.loop())
                        .thenCompose(target -> (target.needsWholeBody() ? spooled : handler).handle(request));
    }
}
