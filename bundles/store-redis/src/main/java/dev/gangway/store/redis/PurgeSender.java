package dev.gangway.store.redis;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.store.Purge;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a node's purges in order, and checks in twice a second when there are none. Purges are numbered, and Redis keeps
 * the count. So whatever becomes of one, the next check-in finds the gap, and has every node drop everything.
 */
final class PurgeSender implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PurgeSender.class);
    private static final Duration PAUSE = Duration.ofMillis(500);
    private static final int MOST_WAITING = 1_000;

    private record Waiting(Purge purge, CompletableFuture<Void> sent) {}

    private final CheckIn checkIn;
    private final NodeFile file;
    private final Thread thread = Threads.named("redis-purge").newThread(this::run);

    /** The last of those that were made, with no gap between them. */
    private final List<Waiting> waiting = new ArrayList<>();

    private long made;
    private long delivered;
    private boolean closed;

    /** A node that is {@code owing} starts as if it had lost a purge. */
    PurgeSender(CheckIn checkIn, NodeFile file, boolean owing) {
        this.checkIn = checkIn;
        this.file = file;
        made = owing ? 1 : 0;
    }

    void start() {
        thread.start();
    }

    synchronized CompletableFuture<Void> send(Purge purge) {
        if (closed) {
            return failedFuture(new Failure(503, "the store has stopped"));
        }
        if (waiting.size() == MOST_WAITING) {
            // One purge of everything stands for all that follow, until these have been taken.
            Waiting last = waiting.get(MOST_WAITING - 1);
            waiting.set(MOST_WAITING - 1, new Waiting(new Purge.All(), last.sent()));
            return last.sent();
        }
        Waiting next = new Waiting(purge, new CompletableFuture<>());
        made++;
        waiting.add(next);
        notifyAll();
        return next.sent();
    }

    /** How many purges the other nodes may not have had. */
    synchronized long pending() {
        return made - delivered;
    }

    /** Sends what is waiting, and then leaves the cluster if nothing is owed to it. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        try {
            thread.join(Endpoint.PATIENCE.multipliedBy(2).toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (pending() > 0) {
            LOG.error("this node is stopping with purges that Redis has not taken; start it again, or run"
                    + " gangway purge --all on another node");
        }
    }

    private void run() {
        try {
            while (true) {
                boolean last = isClosed();
                boolean sent = sendWaiting();
                if (last) {
                    if (sent) {
                        checkIn.leave();
                        file.release();
                    }
                    return;
                }
                awaitWork();
            }
        } catch (Failure | InterruptedException e) {
            LOG.debug("the node has not left the cluster", e);
        }
    }

    private boolean sendWaiting() {
        List<Waiting> batch;
        long count;
        synchronized (this) {
            batch = List.copyOf(waiting);
            count = made;
            waiting.clear();
        }
        try {
            checkIn.send(
                    count - batch.size(), batch.stream().map(Waiting::purge).toList());
        } catch (Failure failure) {
            batch.forEach(each -> each.sent().completeExceptionally(failure));
            return false;
        }
        synchronized (this) {
            delivered = count;
        }
        batch.forEach(each -> each.sent().complete(null));
        return true;
    }

    private synchronized boolean isClosed() {
        return closed;
    }

    private synchronized void awaitWork() throws InterruptedException {
        long end = System.nanoTime() + PAUSE.toNanos();
        while (waiting.isEmpty() && !closed && end - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
        }
    }
}
