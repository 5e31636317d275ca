package dev.gangway.core.route;

import dev.gangway.api.status.CacheMiss;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.JsonObject;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.TraceParent;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A line of the access log as a JSON object. Bytes that are not UTF-8 are shown as U+FFFD. */
final class JsonFormat {
    private static final List<Map.Entry<String, String>> WHERE_SET = List.of(
            Map.entry("query", "QUERY_STRING"),
            Map.entry("protocol", "SERVER_PROTOCOL"),
            Map.entry("client", "REMOTE_ADDR"),
            Map.entry("user", "REMOTE_USER"),
            Map.entry("referer", "HTTP_REFERER"),
            Map.entry("agent", "HTTP_USER_AGENT"));

    private JsonFormat() {}

    /** The line, as {@link Octets}. */
    static String line(FinishedRequest finished, Instant time) {
        Request request = finished.request();
        JsonObject line = new JsonObject()
                .put("time", time.truncatedTo(ChronoUnit.MILLIS).toString())
                .put(RequestId.LOG_KEY, request.id())
                .put("status", finished.status())
                .put("method", Octets.text(request.method()))
                .put("host", Octets.text(request.host()))
                .put("path", Octets.text(request.path()))
                .put("ms", finished.time().truncatedTo(ChronoUnit.MICROS).toNanos() / 1e6)
                .put("bytes", finished.bytes());
        for (Map.Entry<String, String> member : WHERE_SET) {
            String value = request.variable(member.getValue());
            if (!value.isEmpty()) {
                line.put(member.getKey(), Octets.text(value));
            }
        }
        request.traceId().ifPresent(id -> line.put(TraceParent.LOG_KEY, id));
        request.notes().route().ifPresent(route -> line.put("route", route.name()));
        Map<Trace.Verdict, Integer> verdicts = request.notes().read().verdicts();
        if (!verdicts.isEmpty()) {
            JsonObject cache = new JsonObject();
            verdicts.forEach((verdict, count) -> cache.put(Key.fold(verdict.name()), count));
            line.put("cache", cache);
        }
        List<CacheMiss> misses = request.notes().read().misses();
        if (!misses.isEmpty()) {
            line.put(
                    "misses",
                    misses.stream()
                            .collect(Collectors.groupingBy(CacheMiss::reason, TreeMap::new, Collectors.counting())));
        }
        return Octets.of(line + "\n");
    }
}
