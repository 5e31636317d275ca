package dev.gangway.core.route;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** {@code log.slow}: a line for each request that takes longer, with what it waited for. */
final class SlowLog {
    private static final Logger LOG = LoggerFactory.getLogger(SlowLog.class);

    private SlowLog() {}

    /** Watches a request that began at {@code start}, by {@link System#nanoTime}. {@code answer} completes when its response is ready to be sent. */
    static void watch(Request request, CompletableFuture<Response> answer, long start, Duration limit) {
        AtomicLong untilAnswer = new AtomicLong(Long.MAX_VALUE);
        answer.thenRun(() -> untilAnswer.set(System.nanoTime() - start));
        request.ended().thenRun(() -> {
            long all = System.nanoTime() - start;
            if (all > limit.toNanos()) {
                report(request, all, Math.min(all, untilAnswer.get()));
            }
        });
    }

    private static void report(Request request, long all, long untilAnswer) {
        String awaited = request.notes().read().awaited();
        request.log(LOG, Level.WARN).log(
                "{}: slow: it took {}, of which {} before its response began{}",
                Octets.text(request.method() + " " + request.path()),
                Units.time(Duration.ofNanos(all)),
                Units.time(Duration.ofNanos(untilAnswer)),
                awaited.isEmpty() ? "" : "; it waited for " + awaited);
    }
}
