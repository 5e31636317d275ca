package dev.gangway.pgi.worker;

import dev.gangway.api.process.QueueObserver;
import dev.gangway.pgi.run.Run;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The runs of one pool whose new worker is waiting for a process slot. That wait can last as long as some other slow
 * program, so such a run takes an existing worker of the pool if one becomes free first. Any thread may use this class.
 */
final class QueuedStarts {
    private final Queue<CompletableFuture<Worker>> waiting = new ConcurrentLinkedQueue<>();

    /**
     * Starts a worker, and completes on the run's loop with that worker or with one that is offered sooner. {@code
     * onQueued} is called if the start has to wait for a process slot.
     */
    CompletableFuture<Worker> start(WorkerStarter starter, Run run, Runnable onQueued) {
        CompletableFuture<Worker> first = new CompletableFuture<>();
        CompletableFuture<Void> unwanted = new CompletableFuture<>();
        run.over().thenRun(() -> unwanted.complete(null));
        QueueObserver observer = new QueueObserver() {
            @Override
            public void enqueued() {
                run.ticket().enqueued();
                waiting.add(first);
                first.whenComplete((worker, failure) -> waiting.removeIf(first::equals));
                onQueued.run();
            }

            @Override
            public void dequeued() {
                waiting.removeIf(first::equals);
                run.ticket().dequeued();
            }
        };
        CompletableFuture<Worker> started =
                starter.start(run.loop(), unwanted, observer, run.page().requestId());
        started.whenComplete((worker, failure) -> {
            if (failure != null) {
                first.completeExceptionally(failure);
            } else if (!first.complete(worker)) {
                worker.dismiss();
            }
        });
        return run.loop().resume(first).whenComplete((worker, failure) -> {
            if (!started.isDone()) {
                unwanted.complete(null);
            }
        });
    }

    /** Offers a free worker to the waiting runs, and tells whether one took it. */
    boolean offer(Worker worker) {
        for (CompletableFuture<Worker> next = waiting.poll(); next != null; next = waiting.poll()) {
            if (next.complete(worker)) {
                return true;
            }
        }
        return false;
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }
}
