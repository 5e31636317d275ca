package dev.gangway.store;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** When each session was last used, by its hash, and the order in which they go. Any thread may use it. Times are in ms. */
final class LastUses {
    /** A use is worth writing once the time on disk lags by this part of the idle time: a minute in thirty. */
    private static final int LAG_DIVISOR = 30;

    /** What is on disk about a session's use. */
    record Saved(long time, boolean provisional) {}

    /** The longest idle first, here and in {@link #provisional}. */
    private final Map<String, Use> uses = new LinkedHashMap<>();

    private final Set<String> provisional = new LinkedHashSet<>();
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

    /** Makes a session provisional no longer. */
    synchronized void establish(String hash) {
        if (provisional.remove(hash)) {
            lagging.add(hash);
        }
    }

    synchronized boolean isProvisional(String hash) {
        return provisional.contains(hash);
    }

    synchronized int size() {
        return uses.size();
    }

    synchronized void add(String hash, Saved use) {
        remove(hash);
        uses.put(hash, new Use(hash, use.time()));
        if (use.provisional()) {
            provisional.add(hash);
        }
    }

    synchronized void remove(String hash) {
        uses.remove(hash);
        provisional.remove(hash);
        lagging.remove(hash);
    }

    /** At most {@code most} of the sessions that were last used before {@code time}. */
    synchronized List<String> idleSince(long time, int most) {
        List<String> idle = new ArrayList<>();
        for (Use use : uses.values()) {
            if (idle.size() == most || use.latest >= time) {
                break;
            }
            idle.add(use.hash);
        }
        return idle;
    }

    /** The session to end next, if there are more than {@code room}. */
    synchronized Optional<String> surplus(int room) {
        return uses.size() <= room
                ? Optional.empty()
                : Optional.of((provisional.isEmpty() ? uses.keySet() : provisional)
                        .iterator()
                        .next());
    }

    /** At most {@code most} of the uses that are worth writing. They count as written from now on. */
    synchronized Map<String, Saved> takeLagging(int most) {
        return take(lagging.stream().limit(most).map(hash -> requireNonNull(uses.get(hash))));
    }

    /** Every use that has not been written. */
    synchronized Map<String, Saved> takeUnsaved() {
        return take(uses.values().stream().filter(use -> use.latest != use.saved || lagging.contains(use.hash)));
    }

    /** Holds just the sessions that are on disk, and keeps any later use that it knows of. */
    synchronized void restore(Map<String, Saved> saved) {
        List<Use> restored = new ArrayList<>();
        Set<String> established = new HashSet<>(uses.keySet());
        established.removeAll(provisional);
        saved.forEach((hash, onDisk) -> {
            Use use = new Use(hash, onDisk.time());
            use.latest = Math.max(use.latest, uses.getOrDefault(hash, use).latest);
            restored.add(use);
        });
        restored.sort(Comparator.comparingLong(use -> use.latest));
        uses.clear();
        provisional.clear();
        lagging.clear();
        for (Use use : restored) {
            uses.put(use.hash, use);
            if (requireNonNull(saved.get(use.hash)).provisional()) {
                (established.contains(use.hash) ? lagging : provisional).add(use.hash);
            }
        }
    }

    private Map<String, Saved> take(Stream<Use> chosen) {
        Map<String, Saved> taken = new HashMap<>();
        for (Use use : chosen.toList()) {
            use.saved = use.latest;
            lagging.remove(use.hash);
            taken.put(use.hash, new Saved(use.latest, provisional.contains(use.hash)));
        }
        return taken;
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
