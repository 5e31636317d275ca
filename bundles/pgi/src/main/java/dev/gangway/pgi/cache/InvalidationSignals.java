package dev.gangway.pgi.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.pgi.load.InputHash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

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

    /** The key is a hash of the purge, since a purge may name a long URL. If two hashes collide, an entry merely ends early. */
    private final Cache<Long, PurgeSignal> purges =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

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

    /** Returns the signal of a purge of everything, of a porthole or of a tag. Only the same spelling of a tag fires it. */
    InvalidationSignal of(Purge purge) {
        return want(id(purge));
    }

    /** Returns the signal of a sales line's tag, which a purge in any spelling of the tag fires. */
    InvalidationSignal of(Key tag) {
        return want(id(tag));
    }

    /** Returns the signals of the purges that name this URL or a prefix of it, on its own host or on every host. */
    Stream<InvalidationSignal> of(CachedUrl url) {
        return Stream.of(want(id(url)), want(id(url.onEveryHost())), prefixes.signalOf(url));
    }

    /** Fires the signals of a purge, and tells whether any entry may depend on them. */
    synchronized boolean fire(Purge purge) {
        if (purge instanceof Purge.Tag tag) {
            boolean folded = Key.isValid(tag.text()) && fire(id(new Key(tag.text())), tag.soft());
            return fire(id(purge), tag.soft()) || folded;
        } else if (purge instanceof Purge.Url url) {
            boolean products = fire(id(CachedUrl.atPath(url.host(), url.target())), false);
            return fire(id(new CachedUrl(url.host(), url.target(), false)), false) || products;
        } else if (purge instanceof Purge.Prefix prefix) {
            prefixes.add(prefix, clock.getAsLong());
            return true;
        }
        return fire(id(purge), false);
    }

    private boolean fire(long id, boolean soft) {
        PurgeSignal signal = find(id);
        long now = clock.getAsLong();
        if (soft) {
            signal.soften(now);
        } else {
            signal.fire(now);
        }
        recent.add(new Fired(signal, now));
        if (recent.size() > MOST_RECENT) {
            lastForgotten = recent.remove().time();
        }
        return signal.wanted;
    }

    private synchronized InvalidationSignal want(long id) {
        PurgeSignal signal = find(id);
        signal.wanted = true;
        return signal;
    }

    /** A new signal may replace one that fired and was then forgotten. So it counts as having fired with the last forgotten purge. */
    private PurgeSignal find(long id) {
        return purges.get(id, same -> new PurgeSignal(lastForgotten));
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

    private static final class PurgeSignal extends InvalidationSignal {
        private boolean wanted;

        PurgeSignal(long fired) {
            super(fired);
        }
    }

    private static final class FileSignal extends InvalidationSignal {
        private volatile FileStamp stamp;

        FileSignal(long fired, FileStamp stamp) {
            super(fired);
            this.stamp = stamp;
        }
    }
}
