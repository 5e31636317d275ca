package dev.gangway.pgi.porthole;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.status.PortholeStatus;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A chain for each path that {@code pgi-src} names, so that one which hangs or sets cookies holds up no other. */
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

    /** They share their counts, so the one that is worst off speaks for all. */
    Optional<PortholeStatus> status() {
        return byPath.asMap().values().stream()
                .max(Comparator.comparing(chain -> chain.breaker().state().isAnyOpen()))
                .map(PipeChain::status);
    }
}
