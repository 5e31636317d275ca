package dev.gangway.pgi.http;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Script;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.run.FragmentSource;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.run.SourceVersion;
import java.util.List;
import java.util.function.LongSupplier;

/** What is known of one route that is asked through the cache. It lasts through the edits that leave the route as it is. */
public final class UpstreamState implements FragmentSource {
    private final Upstream upstream;
    private final boolean speaksHttp;
    private final String kind;
    private final SourceVersion version;
    private final SourceLog log;
    private final CircuitBreaker breaker;

    /** {@code key} is what the console and the metrics call it. */
    UpstreamState(Key key, Route route, LongSupplier clock) {
        this.upstream = upstreamOf(route);
        this.speaksHttp = route.description().upstream().isPresent();
        this.kind = route.kind() + " route";
        this.version = SourceVersion.next(key);
        this.log = new SourceLog(key);
        this.breaker = new CircuitBreaker(clock, event -> log.complain(upstream.name() + ": " + event));
    }

    /** A route that has none is only ever asked for an ESI include, and is never cached here. */
    static Upstream upstreamOf(Route route) {
        return route.description()
                .upstream()
                .orElseGet(() -> new Upstream(
                        route.description().target(), route.table(), false, false, false, Script.DEFAULT_TIMEOUT));
    }

    Upstream upstream() {
        return upstream;
    }

    /** Whether the route has an upstream, and so whether its responses may ask for ESI. */
    boolean speaksHttp() {
        return speaksHttp;
    }

    SourceVersion version() {
        return version;
    }

    CircuitBreaker breaker() {
        return breaker;
    }

    public Key key() {
        return version.source();
    }

    /** What answers it, as messages name that. */
    public String name() {
        return upstream.name();
    }

    @Override
    public String kind() {
        return kind;
    }

    @Override
    public SourceLog log() {
        return log;
    }

    PortholeStatus status() {
        CircuitBreaker.State state = breaker.state();
        return log.status(
                upstream.name(),
                kind,
                0,
                List.of(),
                new PortholeStatus.Load(0, 0, state.refusals(), state.open(), state.openInputs()));
    }
}
