package dev.gangway.pgi.cache;

import dev.gangway.api.store.Purge;
import dev.gangway.internal.memory.HeapSize;
import java.util.ArrayList;
import java.util.List;

/**
 * The latest purges by prefix. A URL has too many prefixes to hold a signal for each. So an entry has one signal for its
 * URL, which compares that URL with each new purge the next time that it is asked. Any thread may use this class.
 */
final class PrefixPurges {
    static final int MOST_KEPT = 1_000;

    /** A longer prefix is cut to this length, which bounds the memory and can only make it purge more. */
    private static final int LONGEST = 1_024;

    private final long never;
    private volatile History history = new History(0, List.of());

    /** A purge, and when it was made by the cache's clock. */
    private record Made(Purge.Prefix purge, long time) {}

    /** The number of purges that were ever made, and the latest of them with the newest first. */
    private record History(long count, List<Made> latest) {}

    /** {@code never} is a time before any fetch began. */
    PrefixPurges(long never) {
        this.never = never;
    }

    synchronized void add(Purge.Prefix purge, long now) {
        String start = purge.start().substring(0, Math.min(purge.start().length(), LONGEST));
        List<Made> latest = new ArrayList<>(history.latest());
        latest.add(0, new Made(new Purge.Prefix(purge.host(), start), now));
        if (latest.size() > MOST_KEPT) {
            latest.remove(MOST_KEPT);
            // An entry that has missed the forgotten purge cannot tell whether it matched, so the oldest one matches
            // all.
            latest.set(
                    MOST_KEPT - 1,
                    new Made(new Purge.Prefix("", ""), latest.get(MOST_KEPT - 1).time()));
        }
        history = new History(history.count() + 1, latest);
    }

    /** Returns a signal that fires with every purge of a prefix of one of the key's URLs. */
    InvalidationSignal signalOf(CacheKey key) {
        return new UrlSignal(key);
    }

    private final class UrlSignal extends InvalidationSignal {
        /** The URLs are made from the key when they are needed, since they would take as much of the heap again. */
        private final CacheKey key;

        /** The number of purges that this signal has been compared with. */
        private volatile long compared;

        UrlSignal(CacheKey key) {
            super(never);
            this.key = key;
        }

        @Override
        boolean hasFiredSince(long time) {
            if (compared != history.count()) {
                catchUp();
            }
            return super.hasFiredSince(time);
        }

        @Override
        int size() {
            return HeapSize.ofObject(2, 16);
        }

        private synchronized void catchUp() {
            History now = history;
            List<CachedUrl> urls = key.urls();
            now.latest().stream()
                    .limit(now.count() - compared)
                    .filter(made -> urls.stream().anyMatch(url -> url.isUnder(made.purge())))
                    .findFirst()
                    .ifPresent(made -> fire(made.time()));
            compared = now.count();
        }
    }
}
