package dev.gangway.pgi.worker;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.process.Exit;
import dev.gangway.api.site.Limits;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.AsyncSemaphore;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.Mode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A pool of one porthole's worker processes, with the runs that wait for them. Any thread may use it. */
final class WorkerPool {
    private final WorkerStarter starter;
    private final SourceLog log;
    private final Supplier<Limits> limits;
    private final AsyncSemaphore permits;
    /** The idle workers. The most recently used one is taken first, since its caches are warm. */
    private final Deque<Worker> idle = new ArrayDeque<>();

    private final QueuedStarts queued = new QueuedStarts();

    /** The number of runs that hold a permit or wait for one. */
    private int runs;

    private boolean retired;

    WorkerPool(WorkerStarter starter, SourceLog log, Supplier<Limits> limits, int size) {
        this.starter = starter;
        this.log = log;
        this.limits = limits;
        this.permits = new AsyncSemaphore(size);
    }

    CompletableFuture<Response> run(Run run, Mode mode) {
        synchronized (this) {
            runs++;
        }
        Lease turn = new Lease(run, mode);
        turn.over.thenRun(this::depart);
        return permits.take(run, limits.get().queue(), run.ticket())
                .thenCompose(permitted -> turn.begin())
                .whenComplete((response, failure) -> {
                    if (failure != null) {
                        turn.over.complete(null);
                    }
                });
    }

    /**
     * Records the end of a run. A retired pool may have kept a worker for a waiting run that then gave up, so idle
     * workers are dismissed after its last run.
     */
    private void depart() {
        boolean deserted;
        synchronized (this) {
            deserted = --runs == 0 && retired;
        }
        if (deserted) {
            dismissIdle();
        }
    }

    /** Keeps a worker for the next run, unless it is out of date or its process slot is wanted elsewhere. */
    void keep(Worker worker) {
        boolean wanted = permits.hasWaiting() || !queued.isEmpty();
        boolean yields = !wanted && worker.isProven() && starter.isShortOfProcesses();
        boolean kept;
        synchronized (this) {
            boolean gone = worker.isProven() && worker.exit().isDone();
            kept = starter.isCurrent(worker) && !gone && !yields && (wanted || !retired);
            if (kept) {
                idle.push(worker);
            }
        }
        if (kept) {
            handOverIdle();
        } else {
            worker.dismiss();
        }
    }

    private void handOverIdle() {
        Worker worker = queued.isEmpty() ? null : takeIdle();
        if (worker != null && !queued.offer(worker)) {
            keep(worker);
        }
    }

    /** Takes an idle worker that is fit for a request, or returns null if there is none. */
    @Nullable
    Worker takeIdle() {
        for (Worker worker = pop(); worker != null; worker = pop()) {
            if (!worker.isProven() || !worker.hasStrayOutput()) {
                return worker;
            }
            log.complain(
                    "an idle worker had exited, or had written more after its response, and was replaced; check that Content-Length counts every byte");
            worker.kill();
        }
        return null;
    }

    boolean dismissOne() {
        Worker worker;
        synchronized (this) {
            worker = idle.pollLast();
        }
        if (worker != null) {
            worker.dismiss();
        }
        return worker != null;
    }

    void dismissIdle() {
        for (Worker worker = pop(); worker != null; worker = pop()) {
            worker.dismiss();
        }
    }

    void retire() {
        synchronized (this) {
            retired = true;
        }
        dismissIdle();
    }

    /** Removes a worker that exited while idle. Its pipe would otherwise stay open until the next run found it. */
    private void removeExited(Worker worker, Exit exit) {
        synchronized (this) {
            if (!worker.isProven() || !idle.remove(worker)) {
                return;
            }
        }
        log.complain("an idle worker " + exit + "; another is started when one is needed");
        worker.kill();
    }

    private synchronized @Nullable Worker pop() {
        return idle.poll();
    }

    /**
     * One run's use of the pool. It ends when the run fails, or when the last worker that was tried has finished with
     * the run.
     */
    private final class Lease {
        private final Run run;
        private final Mode mode;
        private final CompletableFuture<Void> over = new CompletableFuture<>();

        Lease(Run run, Mode mode) {
            this.run = run;
            this.mode = mode;
        }

        CompletableFuture<Response> begin() {
            over.thenRun(permits::leave);
            Worker worker = takeIdle();
            return worker == null ? withNewWorker() : with(worker);
        }

        private CompletableFuture<Response> withNewWorker() {
            return queued.start(starter, run, WorkerPool.this::handOverIdle).thenCompose(worker -> {
                // If an existing worker was handed over, the ticket still counts the run as queued.
                run.ticket().dequeued();
                if (mode == Mode.WIDE) {
                    run.ticket().begin();
                }
                return with(worker);
            });
        }

        private CompletableFuture<Response> with(Worker worker) {
            boolean persistent = mode == Mode.WIDE || mode == Mode.NORMAL;
            if (persistent && !worker.isProven()) {
                worker.exit().thenAccept(exit -> removeExited(worker, exit));
            }
            return new WorkerExchange(worker, run, persistent, limits.get(), ending -> release(worker, ending))
                    .hold()
                    .exceptionallyCompose(failure -> {
                        if (mayRetry(worker)) {
                            return withNewWorker();
                        }
                        if (mode == Mode.WIDE
                                && !worker.isProven()
                                && !run.over().isDone()) {
                            starter.backOff().died(Failure.from(failure, 502).getMessage());
                        }
                        return failedFuture(failure);
                    });
        }

        private void release(Worker worker, WorkerExchange.Ending ending) {
            // This is read before keep(), because another event loop may take the worker as soon as it is back in the
            // pool.
            boolean last = !mayRetry(worker);
            if (ending == WorkerExchange.Ending.BROKEN) {
                worker.kill();
            } else {
                starter.backOff().succeeded();
                if (ending == WorkerExchange.Ending.REUSABLE) {
                    keep(worker);
                } else {
                    worker.dismiss();
                }
            }
            if (last) {
                over.complete(null);
            }
        }

        /**
         * Tells whether a failed request may be repeated on a new worker. A reused worker can exit just as a request is
         * sent to it, and a GET that it never answered is safe to repeat.
         */
        private boolean mayRetry(Worker worker) {
            return worker.isProven()
                    && !worker.wasHeard()
                    && !run.over().isDone()
                    && !run.environment().fronted()
                    && "GET".equals(run.environment().request().get("REQUEST_METHOD"))
                    && run.body().length() == 0;
        }
    }
}
