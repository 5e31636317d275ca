package dev.gangway.pgi.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.io.FileStamp;
import dev.gangway.api.store.Purge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * The signals that some product or run depends on; the rest are forgotten. A product remembers when its run began and
 * checks its own signals, so a purge takes constant time, and catches runs under way with no more ado.
 */
final class InvalidationSignals {
    /** How far behind the kernel's clock for files may be. */
    private static final Duration FILE_CLOCK_SLACK = Duration.ofMillis(20);

    private final LongSupplier clock;
    private final Cache<Purge, InvalidationSignal> purges =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();
    private final Cache<Path, FileSignal> files =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();
    private long lastPurge;

    InvalidationSignals(LongSupplier clock) {
        this.clock = clock;
        this.lastPurge = clock.getAsLong() - 1;
    }

    /** The signal of a purge. Nobody knows whether one that was forgotten has fired, so it is taken to be the last that did. */
    synchronized InvalidationSignal of(Purge purge) {
        return purges.get(purge, same -> new InvalidationSignal(lastPurge));
    }

    synchronized void fire(Purge purge) {
        lastPurge = clock.getAsLong();
        Optional.ofNullable(purges.getIfPresent(purge)).ifPresent(signal -> signal.fire(lastPurge));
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

    private static final class FileSignal extends InvalidationSignal {
        private volatile FileStamp stamp;

        FileSignal(long fired, FileStamp stamp) {
            super(fired);
            this.stamp = stamp;
        }
    }
}
