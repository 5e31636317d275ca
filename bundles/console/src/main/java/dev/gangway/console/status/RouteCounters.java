package dev.gangway.console.status;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.status.FinishedRequest;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** The {@link RouteCounter} of each route that has been used. It lasts until an edit removes the route. Any thread may use it. */
final class RouteCounters {
    private final Map<String, RouteCounter> byName = new ConcurrentHashMap<>();

    /** This spares each request the spelling of its route's name. Every edit makes new routes. */
    private final Map<Route, RouteCounter> byRoute = new ConcurrentHashMap<>();

    void count(FinishedRequest finished) {
        Route route = finished.request().notes().route().orElse(null);
        if (route != null) {
            RouteCounter known = byRoute.get(route);
            (known != null ? known : add(route)).count(finished);
        }
    }

    private RouteCounter add(Route route) {
        RouteCounter counter = byName.computeIfAbsent(route.name(), name -> new RouteCounter());
        byRoute.put(route, counter);
        return counter;
    }

    /** Forgets the routes that these settings lack. */
    void follow(Settings settings) {
        byName.keySet().retainAll(settings.routes().stream().map(Route::name).collect(Collectors.toSet()));
        byRoute.clear();
    }

    /** Returns the counts in the order of the routes' names. */
    List<RouteCounts> read() {
        return byName.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(route -> route.getValue().read(route.getKey()))
                .toList();
    }
}
