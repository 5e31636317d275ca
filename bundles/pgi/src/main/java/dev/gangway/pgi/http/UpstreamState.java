package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Script;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.internal.web.ResponseSettings;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.run.FragmentSource;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.run.SourceVersion;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * What the engine knows about one route that it asks for URLs. This lasts through every edit that leaves the route as it is,
 * and its {@code version} through every edit that leaves the responses as they are.
 *
 * @param table the route's own table
 * @param speaksHttp whether the route has an upstream of its own, and so whether its responses may ask for ESI
 */
public record UpstreamState(
        SettingsTable table,
        Upstream upstream,
        boolean speaksHttp,
        CacheOverrides overrides,
        String kind,
        SourceVersion version,
        SourceLog log,
        CircuitBreaker breaker)
        implements FragmentSource {
    /** Makes the state of a route that the console and the metrics are to call {@code key}. */
    static UpstreamState of(Key key, Route route, LongSupplier clock) {
        Upstream upstream = upstreamOf(route);
        SourceLog log = new SourceLog(key, "route " + route.name() + ": " + upstream.name());
        CircuitBreaker breaker = new CircuitBreaker(clock, log::complain);
        return new UpstreamState(
                route.table(),
                upstream,
                route.description().upstream().isPresent(),
                CacheOverrides.of(route.table()),
                route.kind() + " route",
                SourceVersion.next(key),
                log,
                breaker);
    }

    /**
     * Returns the state for a later reading of this route, or nothing if that would change the responses. An edit may have
     * mended whatever timed out, so it closes the breaker.
     */
    Optional<UpstreamState> continuedBy(Route route) {
        Upstream next = upstreamOf(route);
        if (table.equals(route.table()) && upstream.equals(next)) {
            return Optional.of(this);
        }
        boolean askedAlike = upstream.name().equals(next.name())
                && upstream.stores() == next.stores()
                && upstream.esi() == next.esi()
                && upstream.getsPreferons() == next.getsPreferons();
        if (!askedAlike || !changedKeys(route).isEmpty()) {
            return Optional.empty();
        }
        breaker.reset();
        return Optional.of(new UpstreamState(route.table(), next, speaksHttp, overrides, kind, version, log, breaker));
    }

    /** Returns the keys that differ in a later reading of this route, and on which its responses depend. */
    List<String> changedKeys(Route route) {
        return ResponseSettings.of(table, upstream.definition())
                .differences(
                        ResponseSettings.of(route.table(), upstreamOf(route).definition()));
    }

    /** A route without an upstream is asked only for ESI includes, and is given one here that caches nothing. */
    private static Upstream upstreamOf(Route route) {
        RouteKind.Description described = route.description();
        return described
                .upstream()
                .orElseGet(() ->
                        new Upstream(described.target(), route.table(), false, false, false, Script.DEFAULT_TIMEOUT));
    }

    public Key key() {
        return version.source();
    }

    /** Returns what messages call the thing that answers the route, such as "backend shop". */
    public String name() {
        return upstream.name();
    }

    PortholeStatus status() {
        return log.status(name(), kind, 0, List.of(), breaker.state().load(0, 0));
    }
}
