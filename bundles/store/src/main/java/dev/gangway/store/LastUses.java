package dev.gangway.store;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** When each session was last used, by its hash, the longest idle first. Any thread may use it. Times are in ms. */
final class LastUses {
    /** A use is worth writing once the time on disk lags by this part of the idle time: a minute in thirty. */
    private static final int LAG_DIVISOR = 30;

    private final Map<String, Use> uses = new LinkedHashMap<>();
    private final Set<String> lagging = new LinkedHashSet<>();

    /** Counts a use, if the session is live. */
    synchronized boolean touch(String hash, long now, long idle) {
        Use use = uses.get(hash);
        if (use == null || now - use.latest > idle) {
            return false;
        }
        use.latest = now;
        uses.remove(hash);
        uses.put(use.hash, use);
        if (now - use.saved > idle / LAG_DIVISOR) {
            lagging.add(use.hash);
        }
        return true;
    }

    synchronized void add(String hash, long now) {
        remove(hash);
        uses.put(hash, new Use(hash, now));
    }

    synchronized void remove(String hash) {
        uses.remove(hash);
        lagging.remove(hash);
    }

    /** At most {@code most} of the sessions that must go: those last used before {@code time}, or beyond {@code room}. */
    synchronized List<String> surplus(long time, int room, int most) {
        List<String> surplus = new ArrayList<>();
        for (Use use : uses.values()) {
            if (surplus.size() == most || (use.latest >= time && uses.size() - surplus.size() <= room)) {
                break;
            }
            surplus.add(use.hash);
        }
        return surplus;
    }

    /** At most {@code most} of the times that are worth writing. They count as written from now on. */
    synchronized Map<String, Long> takeLagging(int most) {
        return take(lagging.stream().limit(most).map(hash -> requireNonNull(uses.get(hash))));
    }

    /** Every time that has not been written. */
    synchronized Map<String, Long> takeUnsaved() {
        return take(uses.values().stream().filter(use -> use.latest != use.saved));
    }

    /** Holds just the sessions that are on disk, and keeps any later use that it knows of. */
    synchronized void restore(Map<String, Long> saved) {
        List<Use> restored = new ArrayList<>();
        saved.forEach((hash, time) -> {
            Use use = new Use(hash, time);
            use.latest = Math.max(time, uses.getOrDefault(hash, use).latest);
            restored.add(use);
        });
        restored.sort(Comparator.comparingLong(use -> use.latest));
        uses.clear();
        lagging.clear();
        restored.forEach(use -> uses.put(use.hash, use));
    }

    private Map<String, Long> take(Stream<Use> chosen) {
        Map<String, Long> times = new HashMap<>();
        for (Use use : chosen.toList()) {
            use.saved = use.latest;
            lagging.remove(use.hash);
            times.put(use.hash, use.latest);
        }
        return times;
    }

    private static final class Use {
        final String hash;
        long latest;
        long saved;

        Use(String hash, long time) {
            this.hash = hash;
            this.latest = time;
            this.saved = time;
        }
    }
}
