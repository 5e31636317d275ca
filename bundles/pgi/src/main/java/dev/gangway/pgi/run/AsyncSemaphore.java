package dev.gangway.pgi.run;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.api.web.Failure;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A semaphore for event loops. Runs wait for it in order, and hold no thread while they do. Any thread may use it. */
public final class AsyncSemaphore {
    private final Set<Waiter> waiting = new LinkedHashSet<>();
    private int free;

    public AsyncSemaphore(int count) {
        this.free = count;
    }

    /**
     * Takes a permit for {@code run}. The future completes on its loop. It fails if the run is over first, or if {@code queue} runs
     * are waiting already. {@code observer} is told of any wait. Whoever gets a permit must {@link #leave} it.
     */
    public CompletableFuture<Void> take(Run run, int queue, QueueObserver observer) {
        Waiter waiter;
        synchronized (this) {
            if (free > 0) {
                free--;
                return Futures.done();
            }
            observer.enqueued();
            if (waiting.size() >= queue) {

                return failedFuture(new Failure(
                        Failure.Kind.OVERLOADED,
                        "its workers are busy and " + queue + " runs are waiting; raise its workers or limits.queue"));
            }
            waiter = new Waiter(run.loop(), observer);
            waiting.add(waiter);
        }
        run.over().thenRun(() -> giveUp(waiter));
        return waiter.permit;
    }

    public void leave() {
        Waiter next;
        synchronized (this) {
            Iterator<Waiter> first = waiting.iterator();
            if (!first.hasNext()) {
                free++;
                return;
            }
            next = first.next();
            first.remove();
        }
        next.loop.execute(() -> {
            if (!next.accept()) {
                leave();
            }
        });
    }

    public synchronized boolean hasWaiting() {
        return !waiting.isEmpty();
    }

    private void giveUp(Waiter waiter) {
        if (!waiter.permit.isDone()) {
            synchronized (this) {
                waiting.remove(waiter);
            }
            waiter.permit.completeExceptionally(new Failure(504, "it waited too long for a worker"));
        }
    }

    private static final class Waiter {
        final Loop loop;
        final CompletableFuture<Void> permit = new CompletableFuture<>();

        final QueueObserver observer;

        Waiter(Loop loop, QueueObserver observer) {
            this.observer = observer;
            this.loop = loop;
        }

        /** Gives the waiter its permit, and tells whether the waiter still wanted it. */
        boolean accept() {
            if (permit.isDone()) {
                return false;
            }
            observer.dequeued();
            return permit.complete(null);
        }
    }
}
