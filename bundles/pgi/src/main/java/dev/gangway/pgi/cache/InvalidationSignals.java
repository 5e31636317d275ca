package dev.gangway.pgi.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.pgi.load.InputHash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;

/**
 * The signals on which some entry of the cache or some fetch depends. All others are forgotten. An entry remembers when its fetch began,
 * and checks its own signals on each use. So a purge takes constant time, and also catches the fetches that are under way.
 */
final class InvalidationSignals {
    /** The kernel stamps files by a coarse clock, which may be this far behind the true time. */
    private static final Duration FILE_CLOCK_SLACK = Duration.ofMillis(20);

    private static final int MOST_RECENT = 4_000;

    private final LongSupplier clock;
    private final PrefixPurges prefixes;

    private final PurgeSignalTable purges = new PurgeSignalTable();

    private final Cache<Path, FileSignal> files =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();
    /** The latest purges keep their signals alive, because a fetch that is under way learns its tags only from the response. */
    private final Deque<Fired> recent = new ArrayDeque<>();

    /** The time of the latest purge that has been dropped from {@link #recent}. */
    private long lastForgotten;

    private record Fired(PurgeSignal signal, long time) {}

    InvalidationSignals(LongSupplier clock) {
        this.clock = clock;
        this.lastForgotten = clock.getAsLong() - 1;
        this.prefixes = new PrefixPurges(lastForgotten);
    }

    /**
     * Returns the signals of all the purges that would drop an entry, and keeps them until they are given to {@link #release}.
     *
     * @param tags the tags that a purge may spell in any way
     * @param exactTags the tags that a purge must spell as they are
     */
    List<InvalidationSignal> hold(CacheKey key, Set<Key> tags, Set<String> exactTags) {
        List<CachedUrl> urls = key.urls();
        List<InvalidationSignal> held = new ArrayList<>();
        held.add(hold(id(new Purge.All()), this::ofSource));
        held.add(hold(id(new Purge.Porthole(key.source())), this::ofSource));
        for (CachedUrl url : urls) {
            held.add(hold(id(url), this::ofUrl));
            held.add(hold(id(url.onEveryHost()), this::ofUrl));
        }
        if (!urls.isEmpty()) {
            held.add(prefixes.signalOf(key));
        }
        tags.forEach(tag -> held.add(hold(id(tag), this::ofTag)));
        exactTags.forEach(tag -> held.add(hold(id(new Purge.Tag(tag, false)), this::ofTag)));
        return held;
    }

    private synchronized PurgeSignal hold(long id, LongFunction<PurgeSignal> make) {
        PurgeSignal signal = find(id, make);
        signal.holders++;
        return signal;
    }

    synchronized void release(List<InvalidationSignal> held) {
        for (InvalidationSignal each : held) {
            if (each instanceof PurgeSignal signal) {
                signal.holders--;
                forgetIfUnused(signal);
            }
        }
    }

    /**
     * Whether any of these signals has fired since {@code time}, even if they have been released. A purge reaches only the signal that
     * is in the table, which may by now be another or none.
     */
    synchronized boolean haveFiredSince(List<InvalidationSignal> signals, long time) {
        for (InvalidationSignal signal : signals) {
            InvalidationSignal current = signal instanceof PurgeSignal purge ? purges.get(purge.id) : signal;
            if (current == null ? lastForgotten - time >= 0 : current.hasFiredSince(time)) {
                return true;
            }
        }
        return false;
    }

    /** Fires the signals of a purge, and returns how many entries and fetches hold them. For a prefix that is not known, and it returns 0. */
    synchronized int fire(Purge purge) {
        if (purge instanceof Purge.Prefix prefix) {
            prefixes.add(prefix, clock.getAsLong());
            return 0;
        }
        boolean soft = purge instanceof Purge.Tag tag && tag.soft();
        LongFunction<PurgeSignal> make =
                purge instanceof Purge.Tag ? this::ofTag : purge instanceof Purge.Url ? this::ofUrl : this::ofSource;
        int holders = 0;
        for (long id : idsFiredBy(purge)) {
            holders += fire(find(id, make), soft);
        }
        return holders;
    }

    /** Returns those signals of a purge that an entry or a fetch holds. The purge must not be of a prefix. */
    synchronized List<PurgeSignal> heldSignalsOf(Purge purge) {
        List<PurgeSignal> held = new ArrayList<>();
        for (long id : idsFiredBy(purge)) {
            PurgeSignal signal = purges.get(id);
            if (signal != null && signal.holders > 0) {
                held.add(signal);
            }
        }
        return held;
    }

    private static long[] idsFiredBy(Purge purge) {
        if (purge instanceof Purge.Tag tag && Key.isValid(tag.text())) {
            return new long[] {id(new Key(tag.text())), id(purge)};
        } else if (purge instanceof Purge.Url url) {
            return new long[] {
                id(CachedUrl.atPath(url.host(), url.target())), id(new CachedUrl(url.host(), url.target(), false))
            };
        }
        return new long[] {id(purge)};
    }

    private int fire(PurgeSignal signal, boolean soft) {
        long now = clock.getAsLong();
        if (soft && signal instanceof TagSignal tag) {
            tag.soften(now);
        } else {
            signal.fire(now);
        }
        signal.timesRecent++;
        recent.add(new Fired(signal, now));
        if (recent.size() > MOST_RECENT) {
            Fired oldest = recent.remove();
            lastForgotten = oldest.time();
            oldest.signal().timesRecent--;
            forgetIfUnused(oldest.signal());
        }
        return signal.holders;
    }

    private void forgetIfUnused(PurgeSignal signal) {
        if (signal.holders == 0 && signal.timesRecent == 0) {
            purges.remove(signal);
        }
    }

    /** Returns the number of signals of purges that are remembered. */
    synchronized int count() {
        return purges.size();
    }

    private PurgeSignal find(long id, LongFunction<PurgeSignal> make) {
        PurgeSignal signal = purges.get(id);
        if (signal == null) {
            signal = make.apply(id);
            purges.add(signal);
        }
        return signal;
    }

    // A new signal may replace one that fired and was then forgotten. So it counts as having fired with the last
    // forgotten purge.

    private PurgeSignal ofUrl(long id) {
        return new PurgeSignal(id, lastForgotten);
    }

    private PurgeSignal ofTag(long id) {
        return new TagSignal(id, lastForgotten);
    }

    private PurgeSignal ofSource(long id) {
        return new SourceSignal(id, lastForgotten);
    }

    private static long id(Key tag) {
        return new InputHash().add("x-tag").add(tag.text()).value();
    }

    private static long id(CachedUrl url) {
        return new InputHash()
                .add(url.anyQuery() ? "path" : "url")
                .add(url.host())
                .add(url.target())
                .value();
    }

    private static long id(Purge purge) {
        InputHash hash = new InputHash();
        if (purge instanceof Purge.Tag tag) {
            hash.add("tag").add(tag.text());

        } else if (purge instanceof Purge.Porthole porthole) {
            hash.add("porthole").add(porthole.key().text());
        }
        return hash.value();
    }

    /** Returns the signal that a change to this file fires. This method blocks. */
    InvalidationSignal of(Path file) {
        return files.get(file, same -> {
            FileStamp stamp = FileStamp.of(file);
            return new FileSignal(clock.getAsLong() - sinceChange(file).toNanos(), stamp);
        });
    }

    /** Fires the signal of each file that has changed, and tells whether any has. It blocks. */
    boolean pollFiles() {
        boolean any = false;
        for (Map.Entry<Path, FileSignal> watched : files.asMap().entrySet()) {
            FileStamp stamp = FileStamp.of(watched.getKey());
            FileSignal signal = watched.getValue();
            if (!stamp.equals(signal.stamp)) {
                signal.stamp = stamp;
                signal.fire(clock.getAsLong());
                any = true;
            }
        }
        return any;
    }

    /** Returns how long ago the file, or the link to it, last changed. For a missing file, the last change of its folder is taken. */
    private static Duration sinceChange(Path file) {
        Duration longAgo = Duration.ofDays(1);
        try {
            Instant changed = Collections.max(List.of(changeTime(file), changeTime(file, LinkOption.NOFOLLOW_LINKS)));
            Duration since = Duration.between(changed, Instant.now()).minus(FILE_CLOCK_SLACK);
            return since.isNegative() ? Duration.ZERO : since.compareTo(longAgo) > 0 ? longAgo : since;
        } catch (IOException missing) {
            Path folder = file.getParent();
            return folder == null ? longAgo : sinceChange(folder);
        }
    }

    private static Instant changeTime(Path file, LinkOption... options) throws IOException {
        return ((FileTime) Files.getAttribute(file, "unix:ctime", options)).toInstant();
    }

    /** The signal of a porthole, of a route or of everything. The site has only a few, so no entry is charged for them. */
    private static final class SourceSignal extends PurgeSignal {
        SourceSignal(long id, long fired) {
            super(id, fired);
        }

        @Override
        int size() {
            return 0;
        }
    }

    private static final class FileSignal extends InvalidationSignal {
        private volatile FileStamp stamp;

        FileSignal(long fired, FileStamp stamp) {
            super(fired);
            this.stamp = stamp;
        }

        /** This allows for the stamp, the file's path and their place in the map. */
        @Override
        int size() {
            return 128 * HeapSize.REFERENCE;
        }
    }
}
