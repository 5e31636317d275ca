package dev.gangway.core.net;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Subscription;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A loop's timers, soonest first. A cancelled one leaves at once, so that it holds nothing. Times are nanoTime's. */
final class Timers {
    private static final long LONGEST_SLEEP_MILLIS = 60_000;

    private final NavigableSet<Timer> waiting = new TreeSet<>();
    private long count;

    private record Timer(long due, long order, Runnable task) implements Comparable<Timer> {
        @Override
        public int compareTo(Timer other) {
            return due == other.due ? Long.compare(order, other.order) : Long.signum(due - other.due);
        }
    }

    synchronized Subscription add(long due, Runnable task) {
        Timer timer = new Timer(due, count++, task);
        waiting.add(timer);
        return () -> cancel(timer);
    }

    synchronized long millisToNext(long now) {
        if (waiting.isEmpty()) {
            return LONGEST_SLEEP_MILLIS;
        }
        return Math.max(0, (waiting.first().due() - now + 999_999) / 1_000_000);
    }

    synchronized @Nullable Runnable takeDue(long now) {
        if (waiting.isEmpty() || waiting.first().due() - now > 0) {
            return null;
        }
        return requireNonNull(waiting.pollFirst()).task();
    }

    private synchronized void cancel(Timer timer) {
        waiting.remove(timer);
    }
}
