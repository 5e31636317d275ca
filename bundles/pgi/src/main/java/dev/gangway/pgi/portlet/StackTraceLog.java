package dev.gangway.pgi.portlet;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.RequestId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Logs the stack traces of what one portlet throws. A broken portlet throws on every request, so each trace is logged
 * once a minute at most. Any thread may use it.
 */
final class StackTraceLog {
    static final Duration QUIET_TIME = Duration.ofMinutes(1);
    static final int MOST_TRACES = 10;

    private static final Logger LOG = LoggerFactory.getLogger(StackTraceLog.class);
    private static final int MOST_CAUSES = 16;

    private final Key key;
    private final LongSupplier clock;

    /** When each of the last minute's traces was logged, by the hash of its classes and frames. */
    private final Map<Integer, Long> logged = new HashMap<>();

    /** Makes the log of one portlet. {@code clock} tells nanoseconds. */
    StackTraceLog(Key key, LongSupplier clock) {
        this.key = key;
        this.clock = clock;
    }

    /** Tells in one line what was thrown, where, and its deepest cause. */
    static String summary(Throwable thrown) {
        StackTraceElement[] stack = thrown.getStackTrace();
        List<Throwable> chain = withCauses(thrown);
        return thrown
                + (stack.length == 0 ? "" : " at " + stack[0])
                + (chain.size() == 1 ? "" : ", caused by " + chain.get(chain.size() - 1));
    }

    void log(Throwable thrown, String requestId) {
        if (isDue(thrown)) {
            RequestId.log(LOG, Level.ERROR, requestId)
                    .setCause(thrown)
                    .log("porthole {}: the portlet threw this, which is not shown again for a minute", key);
        }
    }

    /** Tells whether to log this trace now. Messages are not compared, since they often quote the request. */
    synchronized boolean isDue(Throwable thrown) {
        long now = clock.getAsLong();
        logged.values().removeIf(then -> now - then >= QUIET_TIME.toNanos());
        int trace = withCauses(thrown).stream()
                .map(each -> List.of(each.getClass().getName(), List.of(each.getStackTrace())))
                .toList()
                .hashCode();
        return logged.size() < MOST_TRACES && logged.putIfAbsent(trace, now) == null;
    }

    private static List<Throwable> withCauses(Throwable thrown) {
        List<Throwable> chain = new ArrayList<>();
        for (Throwable each = thrown; each != null && chain.size() < MOST_CAUSES; each = each.getCause()) {
            chain.add(each);
        }
        return chain;
    }
}
