package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Router;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.pgi.cache.CacheStore;
import dev.gangway.pgi.guard.RouteGuards;
import dev.gangway.pgi.porthole.RunServices;
import dev.gangway.pgi.run.IncludeAncestry;
import dev.gangway.pgi.run.Output;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The {@link UpstreamState} of each route that has been used. Any thread may use it. */
public final class UpstreamRoutes {
    final Router router;
    final RouteGuards guards;
    final CacheStore<Output> cache;
    final IncludeAncestry ancestry;
    final RunServices runs;

    private final Predicate<Key> isPorthole;
    private final LongSupplier clock;

    /** Routes are compared by identity, so this map is quicker than {@link #byTable}. Each edit of the settings empties it. */
    private final Map<Route, UpstreamState> byRoute = new ConcurrentHashMap<>();

    private final Map<SettingsTable, UpstreamState> byTable = new HashMap<>();

    /** {@code isPorthole} tells which keys the portholes have taken, since the console lists routes and portholes together. */
    public UpstreamRoutes(
            Router router,
            RouteGuards guards,
            CacheStore<Output> cache,
            IncludeAncestry ancestry,
            RunServices runs,
            Predicate<Key> isPorthole,
            LongSupplier clock) {
        this.router = router;
        this.guards = guards;
        this.cache = cache;
        this.ancestry = ancestry;
        this.runs = runs;
        this.isPorthole = isPorthole;
        this.clock = clock;
    }

    public UpstreamState stateOf(Route route) {
        UpstreamState known = byRoute.get(route);
        return known != null ? known : find(route);
    }

    private synchronized UpstreamState find(Route route) {
        UpstreamState state = byTable.get(route.table());
        if (state == null || !state.upstream().equals(UpstreamState.upstreamOf(route))) {
            Optional.ofNullable(byTable.remove(route.table())).ifPresent(this::dropResponses);
            state = UpstreamState.of(freeKey(route), route, clock);
            byTable.put(route.table(), state);
        }
        byRoute.put(route, state);
        return state;
    }

    private void dropResponses(UpstreamState outdated) {
        cache.purge(new Purge.Porthole(outdated.key()));
    }

    /** Returns the name of a route in the console: {@code route-shop} for {@code /shop}, with a number after it if that is taken. */
    private Key freeKey(Route route) {
        String stem = ("route" + route.path()).replaceAll("[^A-Za-z0-9]+", "-").replaceFirst("-$", "");
        Set<Key> taken = byTable.values().stream().map(UpstreamState::key).collect(Collectors.toSet());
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
                dropResponses(state);
            }
        });
        byTable.keySet().retainAll(tables);
    }

    /** Closes the circuit breaker of the route with this key, and tells whether there is such a route. */
    public synchronized boolean restart(Key key) {
        Optional<UpstreamState> found = byTable.values().stream()
                .filter(state -> state.key().equals(key))
                .findFirst();
        found.ifPresent(state -> state.breaker().reset());
        return found.isPresent();
    }

    public synchronized List<PortholeStatus> status() {
        return byTable.values().stream().map(UpstreamState::status).toList();
    }
}
