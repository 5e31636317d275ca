package dev.gangway.internal.store;

import dev.gangway.api.status.Metric;
import dev.gangway.api.text.Units;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sessions that this node has ended to make room: counted, and logged at most once in ten seconds for each kind. */
public final class Evictions {
    private static final Logger LOG = LoggerFactory.getLogger(Evictions.class);
    private static final Duration LINES_APART = Duration.ofSeconds(10);

    private final Tally provisional = new Tally(
            "provisional", "{} whose cookie never came back; look for a page that stores something for every visitor");
    private final Tally established =
            new Tally("established", "{} in use, the longest idle first; raise it, or lower session.idle");

    public void add(long provisionals, long establisheds) {
        provisional.add(provisionals);
        established.add(establisheds);
    }

    /** Logs what has had to wait for its turn. A store calls it every second or so. */
    public void flush() {
        add(0, 0);
    }

    long total() {
        return provisional.total() + established.total();
    }

    List<Metric> metrics() {
        return List.of(provisional.metric(), established.metric());
    }

    private static final class Tally {
        private final String kind;
        private final String words;
        private long total;
        private long logged;
        private long nextLine = System.nanoTime();

        Tally(String kind, String words) {
            this.kind = kind;
            this.words = "limits.sessions is reached, which ended " + words;
        }

        synchronized void add(long count) {
            total += count;
            if (total > logged && System.nanoTime() - nextLine >= 0) {
                LOG.warn(words, total - logged == 1 ? "1 session" : Units.count(total - logged) + " sessions");
                logged = total;
                nextLine = System.nanoTime() + LINES_APART.toNanos();
            }
        }

        synchronized long total() {
            return total;
        }

        Metric metric() {
            return Metric.counter("session.evictions", "Sessions that this node ended to make room", total())
                    .labelled("kind", kind);
        }
    }
}
