package dev.gangway.console.status;

import dev.gangway.api.status.CacheMiss;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestNotes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** Counts one route's requests as they end. A hit takes no lock and allocates nothing. */
final class RouteCounter {
    /** Beyond this many kinds of miss, new ones are told apart by their reason alone. The reasons are a fixed set. */
    static final int MOST_KINDS = 100;

    private static final int LONGEST_URL = 300;
    private static final String OTHER_SOURCES = "others";

    private final RequestCounter requests = new RequestCounter();
    private final LongAdder hits = new LongAdder();
    private final Map<Kind, RouteCounts.Misses> misses = new ConcurrentHashMap<>();

    private record Kind(String source, String reason) {}

    void count(FinishedRequest finished) {
        requests.count(finished);
        RequestNotes.Source notes = finished.request().notes().read();
        hits.add(notes.hits());
        if (!notes.misses().isEmpty()) {
            String url = urlOf(finished.request());
            notes.misses().forEach(miss -> count(miss, url));
        }
    }

    void count(CacheMiss miss, String url) {
        boolean hasRoom = misses.size() < MOST_KINDS || misses.containsKey(new Kind(miss.source(), miss.reason()));
        CacheMiss kept =
                hasRoom ? miss : new CacheMiss(OTHER_SOURCES, miss.reason(), miss.explanation(), miss.remedy());
        misses.compute(
                new Kind(kept.source(), kept.reason()),
                (kind, before) -> new RouteCounts.Misses(before == null ? 1 : before.count() + 1, kept, url));
    }

    RouteCounts read(String route) {
        return new RouteCounts(route, requests.read(), hits.sum(), List.copyOf(misses.values()));
    }

    private static String urlOf(Request request) {
        String scheme = request.isGopher() ? "gopher" : request.isSecure() ? "https" : "http";
        String url = scheme + "://" + request.host() + request.target();
        return url.substring(0, Math.min(url.length(), LONGEST_URL));
    }
}
