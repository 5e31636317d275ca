package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Key;
import dev.gangway.internal.status.PortholeStatus;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The {@link RouteState} of each route that has been used. Any thread may use it. */
public final class RouteStates {
    private final Predicate<Key> isPorthole;
    private final Consumer<Key> onReplaced;
    private final LongSupplier clock;

    /** A route is equal to itself alone, and so is quick to find. */
    private final Map<Route, RouteState> byRoute = new ConcurrentHashMap<>();

    private final Map<SettingsTable, RouteState> byTable = new HashMap<>();

    /** {@code onReplaced} is told of each key whose products are out of date. */
    public RouteStates(Predicate<Key> isPorthole, Consumer<Key> onReplaced, LongSupplier clock) {
        this.clock = clock;
        this.isPorthole = isPorthole;
        this.onReplaced = onReplaced;
    }

    public RouteState of(Route route) {
        RouteState known = byRoute.get(route);
        return known != null ? known : find(route);
    }

    private synchronized RouteState find(Route route) {
        RouteState state = byTable.get(route.table());
        if (state == null || !state.upstream().equals(RouteState.upstreamOf(route))) {
            Optional.ofNullable(byTable.remove(route.table()))
                    .map(RouteState::key)
                    .ifPresent(onReplaced);
            state = new RouteState(freeKey(route), route, clock);
            byTable.put(route.table(), state);
        }
        byRoute.put(route, state);
        return state;
    }

    /** {@code route-shop} for {@code /shop}, with a number if that is taken. */
    private Key freeKey(Route route) {
        String stem = ("route" + route.path()).replaceAll("[^A-Za-z0-9]+", "-").replaceFirst("-$", "");
        Set<Key> taken = byTable.values().stream().map(RouteState::key).collect(Collectors.toSet());
        Key key = new Key(stem);
        for (int n = 2; taken.contains(key) || isPorthole.test(key); n++) {
            key = new Key(stem + "-" + n);
        }
        return key;
    }

    /** Forgets the routes that an edit has removed or changed. */
    public synchronized void follow(Settings settings) {
        Set<SettingsTable> tables = settings.routes().stream().map(Route::table).collect(Collectors.toSet());
        byRoute.clear();
        byTable.forEach((table, state) -> {
            if (!tables.contains(table)) {
                onReplaced.accept(state.key());
            }
        });
        byTable.keySet().retainAll(tables);
    }

    /** Closes a route's breaker. False if no route has this key. */
    public synchronized boolean restart(Key key) {
        Optional<RouteState> found = byTable.values().stream()
                .filter(state -> state.key().equals(key))
                .findFirst();
        found.ifPresent(state -> state.breaker().reset());
        return found.isPresent();
    }

    public synchronized List<PortholeStatus> status() {
        return byTable.values().stream().map(RouteState::status).toList();
    }
}
