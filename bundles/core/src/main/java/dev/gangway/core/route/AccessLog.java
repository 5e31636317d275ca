package dev.gangway.core.route;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Times;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.memory.MemoryBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes a line for each request, on a thread of its own so that a slow disk or a full pipe holds up no loop. A file that
 * has been rotated away is opened afresh.
 */
final class AccessLog implements Subscription {
    private static final Logger LOG = LoggerFactory.getLogger(AccessLog.class);

    /** The lines that wait, and the copies that are made of them for a write. */
    private static final long ROOM = MemoryBudget.HEAP.fixedShare(32L << 20);

    private static final long MOST_WAITING = ROOM / 4;

    /** How long a stop waits for the last lines. The reader of a pipe may never take them. */
    private static final Duration LAST_LINES = Duration.ofSeconds(1);

    private final MemoryAccount memory = MemoryBudget.HEAP.openUncut();

    private final Site site;
    private final ActiveRequests requests;
    private final Queue<String> lines = new ConcurrentLinkedQueue<>();
    private final AtomicLong waiting = new AtomicLong();
    private final AtomicLong dropped = new AtomicLong();
    private final Subscription edits;
    private final Subscription writer;
    private @Nullable Subscription visits;
    private boolean failing;

    AccessLog(Site site, ActiveRequests requests) {
        memory.charge(ROOM);
        this.site = site;
        this.requests = requests;
        this.edits = site.onChange(this::follow);
        this.writer = Threads.every(Duration.ofMillis(100), "access-log", this::write);
        follow(site.settings());
    }

    private synchronized void follow(Settings settings) {
        boolean wanted = !settings.log().access().equals("off") && site.purpose() != Site.Purpose.INSPECT;
        if (wanted && visits == null) {
            visits = requests.observe(this::add);
        } else if (!wanted && visits != null) {
            visits.close();
            visits = null;
        }
    }

    private void add(FinishedRequest visit) {
        if (waiting.get() > MOST_WAITING) {
            dropped.incrementAndGet();
            return;
        }
        String line = site.settings().log().json()
                ? JsonFormat.line(visit, Instant.now())
                : CombinedFormat.line(visit, ZonedDateTime.now(ZoneId.systemDefault()));
        waiting.addAndGet(line.length());
        lines.add(line);
    }

    private void write() {
        StringBuilder batch = new StringBuilder();
        for (String line = lines.poll(); line != null; line = lines.poll()) {
            batch.append(line);
        }
        if (!batch.isEmpty()) {
            append(Octets.bytes(batch.toString()), site.settings().log().access());
            waiting.addAndGet(-batch.length());
        }
        long lost = dropped.getAndSet(0);
        if (lost > 0) {
            LOG.warn("the access log could not keep up, and lacks {} lines; send it somewhere faster", lost);
        }
    }

    private void append(byte[] batch, String target) {
        try {
            if (target.equals("stdout")) {
                System.out.write(batch);
                System.out.flush();
            } else if (!target.equals("off")) {
                Files.write(Path.of(target), batch, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            }
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                LOG.error("the access log cannot be written ({}); correct log.access, or make room", e.toString());
            }
            failing = true;
        }
    }

    @Override
    public void close() {
        edits.close();
        awaitWriter();
        writer.close();
        memory.close();
    }

    /** The writer's thread writes the last lines too, because a write that blocks cannot be interrupted. */
    private void awaitWriter() {
        long deadline = System.nanoTime() + LAST_LINES.toNanos();
        while (waiting.get() > 0) {
            if (System.nanoTime() - deadline > 0) {
                LOG.warn(
                        "the access log took no more lines for {}, so its last ones are lost; see to its reader",
                        Times.format(LAST_LINES));
                return;
            }
            LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
        }
    }
}
