package dev.gangway.console.status;

import dev.gangway.api.status.CacheMiss;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What the requests of one route have come to since the daemon started.
 *
 * @param hits how many responses and fragments came from the cache
 * @param misses the others, by what made them and why
 */
public record RouteCounts(String route, RequestCounts requests, long hits, List<Misses> misses) {
    /** The misses of one source for one reason, with the latest of them and the URL of its request, as {@link Octets}. */
    public record Misses(long count, CacheMiss latest, String url) {}

    /** Returns how many misses there have been for each reason. */
    public Map<String, Long> missesByReason() {
        return misses.stream()
                .collect(Collectors.groupingBy(
                        kind -> kind.latest().reason(), TreeMap::new, Collectors.summingLong(Misses::count)));
    }

    /** Returns the share of the route's responses and fragments that {@code count} of them are. */
    public double shareOf(long count) {
        return count / (double) (hits + misses.stream().mapToLong(Misses::count).sum());
    }
}
