package dev.gangway.pgi.porthole;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.status.PortholeStatus;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Keeps a separate chain for each path that {@code pgi-src} names. A chain has its own circuit breaker, so a path that
 * hangs or sets cookies does not hold up the includes of other paths.
 */
public final class RouteIncludeChains {
    private static final int MOST_PATHS = 1_000;
    private static final int LONGEST_PATH = 256;

    private final PortholeFactory factory;
    private final List<Porthole> links;
    private final Cache<String, PipeChain> byPath = Caffeine.newBuilder()
            .maximumSize(MOST_PATHS)
            .executor(Runnable::run)
            .build();

    RouteIncludeChains(PortholeFactory factory) {
        this.factory = factory;
        this.links = List.of(factory.routeInclude());
    }

    public PipeChain of(String url) {
        String path = RequestTarget.parse(url).path();
        return byPath.get(path.substring(0, Math.min(path.length(), LONGEST_PATH)), same -> factory.chain(links));
    }

    /**
     * Returns one status for all the chains. They share their counters, so a chain with an open breaker is chosen if
     * there is one.
     */
    Optional<PortholeStatus> status() {
        return byPath.asMap().values().stream()
                .max(Comparator.comparing(chain -> chain.breaker().state().isAnyOpen()))
                .map(PipeChain::status);
    }
}
