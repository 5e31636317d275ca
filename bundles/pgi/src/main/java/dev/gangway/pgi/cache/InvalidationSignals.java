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

/**
 * The signals that some product or run depends on; the rest are forgotten. A product remembers when its run began and
 * checks its own signals, so a purge takes constant time, and catches runs under way with no more ado.
 */
final class InvalidationSignals {
    /** How far behind the kernel's clock for files may be. */
    private static final Duration FILE_CLOCK_SLACK = Duration.ofMillis(20);

    private static final int MOST_RECENT = 2_000;

    private final LongSupplier clock;
    /** By a hash of what they are for, which may be a long URL. If two collide, a product only goes early. */
    private final Cache<Long, PurgeSignal> purges =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    private final Cache<Path, FileSignal> files =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();
    /** Kept for the runs under way, which name their tags only as they end. */
    private final Deque<Fired> recent = new ArrayDeque<>();

    /** When the newest purge was made that is no longer among the recent. */
    private long lastForgotten;

    private record Fired(PurgeSignal signal, long time) {}

    InvalidationSignals(LongSupplier clock) {
        this.clock = clock;
        this.lastForgotten = clock.getAsLong() - 1;
    }

    /** The signal of a purge. A tag must be spelled just so. */
    InvalidationSignal of(Purge purge) {
        return want(id(purge));
    }

    /** The signal of a sales line's tag, which is purged by any spelling. */
    InvalidationSignal of(Key tag) {
        return want(id(tag));
    }

    /** Fires the signals of a purge, and tells whether some product may depend on them. */
    synchronized boolean fire(Purge purge) {
        if (purge instanceof Purge.Tag tag) {
            boolean folded = Key.isValid(tag.text()) && fire(id(new Key(tag.text())), tag.soft());
            return fire(id(purge), tag.soft()) || folded;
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

    /** Nobody knows whether a signal that was forgotten has fired, so it is taken to be the last that did. */
    private PurgeSignal find(long id) {
        return purges.get(id, same -> new PurgeSignal(lastForgotten));
    }

    private static long id(Key tag) {
        return new InputHash().add("x-tag").add(tag.text()).value();
    }

    private static long id(Purge purge) {
        InputHash hash = new InputHash();
        if (purge instanceof Purge.Tag tag) {
            hash.add("tag").add(tag.text());
        } else if (purge instanceof Purge.Url url) {
            hash.add("url").add(url.host()).add(url.target());
        } else if (purge instanceof Purge.Porthole porthole) {
            hash.add("porthole").add(porthole.key().text());
        }
        return hash.value();
    }

    /** The signal of a file. It blocks. */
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

    /** How long ago the file, or the link to it, last changed. If it is missing, its folder tells when it may have gone. */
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
