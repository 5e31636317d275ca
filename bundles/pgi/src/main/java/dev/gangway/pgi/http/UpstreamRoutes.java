package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Units;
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
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link UpstreamState} of each route that has been used. Any thread may use it. */
public final class UpstreamRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(UpstreamRoutes.class);

    final Router router;
    final RouteGuards guards;
    final CacheStore<Output> cache;
    final IncludeAncestry ancestry;
    final RunServices runs;

    private final Supplier<Settings> settings;
    private final Predicate<Key> isPorthole;
    private final LongSupplier clock;

    /** Routes are compared by identity, so this map is quicker than {@link #byName}. Each edit of the settings empties it. */
    private final Map<Route, UpstreamState> byRoute = new ConcurrentHashMap<>();

    private final Map<String, UpstreamState> byName = new HashMap<>();

    /** {@code isPorthole} tells which keys the portholes have taken, since the console lists routes and portholes together. */
    public UpstreamRoutes(
            Router router,
            RouteGuards guards,
            CacheStore<Output> cache,
            IncludeAncestry ancestry,
            RunServices runs,
            Supplier<Settings> settings,
            Predicate<Key> isPorthole,
            LongSupplier clock) {
        this.router = router;
        this.guards = guards;
        this.cache = cache;
        this.ancestry = ancestry;
        this.runs = runs;
        this.settings = settings;
        this.isPorthole = isPorthole;
        this.clock = clock;
    }

    public UpstreamState stateOf(Route route) {
        UpstreamState known = byRoute.get(route);
        return known != null ? known : find(route);
    }

    private synchronized UpstreamState find(Route route) {
        UpstreamState known = byName.get(route.name());
        if (settings.get().routes().stream().noneMatch(route::equals)) {
            // This request began before an edit, and must not undo what the edit has done to the cache.
            return Optional.ofNullable(known)
                    .flatMap(state -> state.continuedBy(route))
                    .orElseGet(() -> UpstreamState.of(known == null ? freeKey(route) : known.key(), route, clock));
        }
        UpstreamState state = known == null ? UpstreamState.of(freeKey(route), route, clock) : renew(known, route);
        byName.put(route.name(), state);
        byRoute.put(route, state);
        return state;
    }

    private UpstreamState renew(UpstreamState known, Route route) {
        return known.continuedBy(route).orElseGet(() -> {
            List<String> keys = known.changedKeys(route);
            dropResponses(route.name(), known, "changed " + (keys.isEmpty() ? "what answers it" : Units.list(keys)));
            return UpstreamState.of(known.key(), route, clock);
        });
    }

    private void dropResponses(String name, UpstreamState outdated, String change) {
        cache.purge(new Purge.Porthole(outdated.key()));
        if (outdated.upstream().stores()) {
            LOG.info("route {}: its cached responses are dropped, since an edit has {}", name, change);
        }
    }

    /** Returns the name of a route in the console: {@code route-shop} for {@code /shop}, with a number after it if that is taken. */
    private Key freeKey(Route route) {
        String stem = ("route" + route.path()).replaceAll("[^A-Za-z0-9]+", "-").replaceFirst("-$", "");
        Set<Key> taken = byName.values().stream().map(UpstreamState::key).collect(Collectors.toSet());
        Key key = new Key(stem);
        for (int n = 2; taken.contains(key) || isPorthole.test(key); n++) {
            key = new Key(stem + "-" + n);
        }
        return key;
    }

    /** Drops the responses of the routes that an edit has removed, or has changed in a way that their responses depend on. */
    public synchronized void follow() {
        Map<String, Route> routes = new HashMap<>();
        settings.get().routes().forEach(route -> routes.put(route.name(), route));
        byRoute.clear();
        Map.copyOf(byName).forEach((name, state) -> {
            Route route = routes.get(name);
            if (route == null) {
                byName.remove(name);
                dropResponses(name, state, "removed the route");
            } else {
                byName.put(name, renew(state, route));
            }
        });
    }

    /** Closes the circuit breaker of the route with this key, and tells whether there is such a route. */
    public synchronized boolean restart(Key key) {
        Optional<UpstreamState> found = byName.values().stream()
                .filter(state -> state.key().equals(key))
                .findFirst();
        found.ifPresent(state -> state.breaker().reset());
        return found.isPresent();
    }

    public synchronized List<PortholeStatus> status() {
        return byName.values().stream().map(UpstreamState::status).toList();
    }
}
