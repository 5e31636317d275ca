package dev.gangway.api.io;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The memory that replies hold while they wait for their clients. The limit on connections does not bound it, since one
 * reply can be megabytes. When it is full, the clients that have been waited for longest are dropped. Any loop may use it.
 */
public final class Backlog {
    private static final Logger LOG = LoggerFactory.getLogger(Backlog.class);

    private final long room;

    /** The longest first. */
    private final Set<Wait> waits = new LinkedHashSet<>();

    private long held;

    private record Wait(CompletableFuture<Void> write, long bytes, Loop loop, Runnable drop) {}

    /** One that may hold {@code room} bytes. */
    public Backlog(long room) {
        this.room = room;
    }

    /** Counts {@code bytes} until {@code write} completes. If others need the room first, {@code drop} is run on the loop. */
    public void hold(CompletableFuture<Void> write, long bytes, Loop loop, Runnable drop) {
        Wait wait = new Wait(write, bytes, loop, drop);
        for (Wait longest : admit(wait)) {
            LOG.info(
                    "the slowest client is dropped: replies that wait for clients hold {} bytes; give Java more with -Xmx",
                    room);
            longest.loop().execute(longest.drop());
        }
        write.whenComplete((done, failure) -> release(wait));
    }

    /** Returns the waits that have to make room. */
    private synchronized List<Wait> admit(Wait wait) {
        List<Wait> dropped = new ArrayList<>();
        while (held + wait.bytes() > room && !waits.isEmpty()) {
            Wait longest = waits.iterator().next();
            release(longest);
            dropped.add(longest);
        }
        waits.add(wait);
        held += wait.bytes();
        return dropped;
    }

    private synchronized void release(Wait wait) {
        if (waits.remove(wait)) {
            held -= wait.bytes();
        }
    }
}
