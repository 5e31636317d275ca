package dev.gangway.pgi.worker;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.process.Exit;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Mode;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.Journal;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.Seats;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Workers of one porthole, and the runs that wait for them. Any thread may use it. */
final class WorkerPool {
    private final Recruiter recruiter;
    private final Journal journal;
    private final Supplier<Limits> limits;
    private final Seats seats;
    /** The most recently used is first: its caches are warm. */
    private final Deque<Worker> idle = new ArrayDeque<>();

    /** The runs that have a seat, or wait for one. */
    private int runs;

    private boolean retired;

    WorkerPool(Recruiter recruiter, Journal journal, Supplier<Limits> limits, int size) {
        this.recruiter = recruiter;
        this.journal = journal;
        this.limits = limits;
        this.seats = new Seats(size);
    }

    CompletableFuture<Response> run(Run run, Mode mode) {
        synchronized (this) {
            runs++;
        }
        Turn turn = new Turn(run, mode);
        turn.over.thenRun(this::depart);
        return seats.take(run, limits.get().queue())
                .thenCompose(seated -> turn.begin())
                .whenComplete((response, failure) -> {
                    if (failure != null) {
                        turn.over.complete(null);
                    }
                });
    }

    /** A retired pool keeps a worker only for a run that waits, and that run may give up. */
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
        boolean wanted = seats.hasWaiting();
        boolean yields = !wanted && worker.isProven() && recruiter.isShortOfProcesses();
        synchronized (this) {
            boolean gone = worker.isProven() && worker.exit().isDone();
            if (recruiter.isCurrent(worker) && !gone && !yields && (wanted || !retired)) {
                idle.push(worker);
                return;
            }
        }
        worker.dismiss();
    }

    /** An idle worker that is still fit for a request. */
    @Nullable
    Worker takeIdle() {
        for (Worker worker = pop(); worker != null; worker = pop()) {
            if (!worker.isProven() || !worker.isRestless()) {
                return worker;
            }
            journal.complain(
                    "an idle worker had exited, or had written what nobody asked for, and was replaced; check that Content-Length counts every byte");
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

    /** A worker that exits while idle would otherwise keep its pipe open until the next run found it. */
    private void bury(Worker worker, Exit exit) {
        synchronized (this) {
            if (!worker.isProven() || !idle.remove(worker)) {
                return;
            }
        }
        journal.complain("an idle worker " + exit + "; another is started when one is needed");
        worker.kill();
    }

    private synchronized @Nullable Worker pop() {
        return idle.poll();
    }

    /** One run's use of the pool. It is over when the run fails, or when its last worker is done with it. */
    private final class Turn {
        private final Run run;
        private final Mode mode;
        private final CompletableFuture<Void> over = new CompletableFuture<>();

        Turn(Run run, Mode mode) {
            this.run = run;
            this.mode = mode;
        }

        CompletableFuture<Response> begin() {
            over.thenRun(seats::leave);
            Worker worker = takeIdle();
            return worker == null ? withNewWorker() : with(worker);
        }

        private CompletableFuture<Response> withNewWorker() {
            return recruiter.recruit(run.loop(), run.over()).thenCompose(this::with);
        }

        private CompletableFuture<Response> with(Worker worker) {
            boolean persistent = mode == Mode.WIDE || mode == Mode.NORMAL;
            if (persistent && !worker.isProven()) {
                worker.exit().thenAccept(exit -> bury(worker, exit));
            }
            return new Conversation(
                            worker, run, persistent, limits.get().responseHead(), ending -> release(worker, ending))
                    .hold()
                    .exceptionallyCompose(failure -> {
                        if (mayRetry(worker)) {
                            return withNewWorker();
                        }
                        if (mode == Mode.WIDE
                                && !worker.isProven()
                                && !run.over().isDone()) {
                            recruiter.backOff().died(Failure.from(failure, 502).getMessage());
                        }
                        return failedFuture(failure);
                    });
        }

        private void release(Worker worker, Conversation.Ending ending) {
            // Asked first, since a worker that is kept may be another loop's at once.
            boolean last = !mayRetry(worker);
            if (ending == Conversation.Ending.BROKEN) {
                worker.kill();
            } else {
                recruiter.backOff().succeeded();
                if (ending == Conversation.Ending.REUSABLE) {
                    keep(worker);
                } else {
                    worker.dismiss();
                }
            }
            if (last) {
                over.complete(null);
            }
        }

        /** A worker may exit between requests just as one is sent. If that one is safe to repeat, a new worker gets it. */
        private boolean mayRetry(Worker worker) {
            return worker.isProven()
                    && !worker.wasHeard()
                    && !run.over().isDone()
                    && !run.brief().fronted()
                    && "GET".equals(run.brief().request().get("REQUEST_METHOD"))
                    && run.body().length() == 0;
        }
    }
}
