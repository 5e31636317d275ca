package dev.gangway.core.route;

import dev.gangway.api.site.Route;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.internal.web.AdditiveHeaders;
import dev.gangway.internal.web.Queries;
import dev.gangway.internal.web.SharedCaching;
import java.util.ArrayList;
import java.util.List;

/** The steps for the keys {@code ignore-query} and {@code headers}, which every kind of route has. */
final class RouteRules {
    private RouteRules() {}

    /** Puts the step that takes the keys of {@code ignore-query} out of a request before {@code next}, if the route has any. */
    static Handler ignoreQuery(Route route, Handler next) {
        return route.ignoredQuery().isEmpty() ? next : request -> next.handle(withoutIgnoredQuery(request, route));
    }

    /** Puts the step that adds the route's {@code headers} to a response around {@code next}, if the route has any. */
    static Handler addHeaders(Route route, Handler next) {
        return route.headers().isEmpty()
                ? next
                : request -> next.handle(request).thenApply(response -> withHeaders(response, route));
    }

    private static Request withoutIgnoredQuery(Request request, Route route) {
        return request.query().isEmpty()
                ? request
                : request.withVariables(Queries.change(request, route::withoutIgnored));
    }

    /** Returns the response with those of the route's {@code headers} that it lacks, and those that add up. A private response, or an error of Gangway's own, is given none that would have a CDN keep it. */
    static Response withHeaders(Response response, Route route) {
        boolean isPrivate = response.plainError()
                || response.headers().first("Cache-Control").orElse("").startsWith("private");
        List<Header> own = new ArrayList<>();
        route.headers().forEach((name, values) -> values.forEach(value -> own.add(new Header(name, value))));
        own.removeIf(header -> isPrivate && SharedCaching.isInstruction(header));
        List<Header> all = new ArrayList<>(response.headers().list());
        AdditiveHeaders.merge(all, own);
        return response.withHeaders(new Headers(all));
    }
}
