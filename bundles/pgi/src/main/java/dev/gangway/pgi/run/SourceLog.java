package dev.gangway.pgi.run;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.RequestId;
import dev.gangway.internal.status.PortholeStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Records the runs and errors of one porthole or route, for the log and the console. Any thread may use it. */
public final class SourceLog {
    private static final Logger LOG = LoggerFactory.getLogger(SourceLog.class);
    private static final int REMEMBERED = 20;
    private static final int LONGEST_REMARK = 1000;

    private final Key key;
    private final String title;
    private final Deque<PortholeStatus.Remark> errors = new ArrayDeque<>();
    private final Deque<PortholeStatus.Remark> stderr = new ArrayDeque<>();
    private final Cache<Integer, Boolean> complaints = Caffeine.newBuilder()
            .maximumSize(100)
            .expireAfterWrite(Duration.ofHours(1))
            .executor(Runnable::run)
            .build();
    private long runs;
    private long failures;
    private boolean failing;
    private long totalNanos;
    private long longestNanos;

    /** Makes the log of a porthole. */
    public SourceLog(Key key) {
        this(key, "porthole " + key);
    }

    /** Makes a log whose lines begin with {@code title}. The console lists it under {@code key}. */
    public SourceLog(Key key, String title) {
        this.key = key;
        this.title = title;
    }

    /** Counts a run that has ended. A failure is counted apart, by {@link #failed}. */
    public synchronized void ran(long nanos, boolean succeeded) {
        failing &= !succeeded;
        runs++;
        totalNanos += nanos;
        longestNanos = Math.max(longestNanos, nanos);
    }

    /** Counts a run that failed. Nothing is logged here, because the page logs the failure with its position. */
    public synchronized void failed(String why) {
        failures++;
        failing = true;
        remember(errors, why);
    }

    /** Logs a mistake that did not fail the run. */
    public void complain(String what) {
        complain(what, "");
    }

    /** Logs a mistake that did not fail the run, under the id of the request. */
    public void complain(String what, String requestId) {
        RequestId.log(LOG, Level.WARN, requestId).log("{}: {}", title, what);
        remember(errors, what);
    }

    /** Logs a mistake that every run is likely to repeat, at most once an hour. */
    public void complainOnce(String what) {
        if (complaints.asMap().putIfAbsent(what.hashCode(), true) == null) {
            complain(what);
        }
    }

    /** Logs a line of a program's stderr. {@code requestId} is empty if the program was serving no request. */
    public void stderr(String line, String requestId) {
        RequestId.log(LOG, Level.INFO, requestId).log("{}: stderr: {}", title, line);
        remember(stderr, line);
    }

    public synchronized PortholeStatus status(
            String source, String kind, int workers, List<String> sales, PortholeStatus.Load load) {
        return new PortholeStatus(
                key,
                source,
                kind,
                workers,
                runs,
                failures,
                failing,
                load,
                Duration.ofNanos(totalNanos),
                Duration.ofNanos(longestNanos),
                sales.stream().map(Octets::text).toList(),
                List.copyOf(errors),
                List.copyOf(stderr));
    }

    private synchronized void remember(Deque<PortholeStatus.Remark> remarks, String text) {
        if (remarks.size() == REMEMBERED) {
            remarks.removeFirst();
        }
        remarks.add(
                new PortholeStatus.Remark(Instant.now(), text.substring(0, Math.min(text.length(), LONGEST_REMARK))));
    }
}
