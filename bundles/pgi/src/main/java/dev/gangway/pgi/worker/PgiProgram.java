package dev.gangway.pgi.worker;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.PageScope;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.Mode;
import dev.gangway.pgi.settings.PortholeSettings;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A porthole that is a program which speaks the PGI protocol. Its mode decides which pool of workers a run goes to. */
public final class PgiProgram implements Producer {
    private final WorkerStarter starter;
    private final SourceLog log;
    private final Supplier<Limits> limits;
    private final Duration timeout;
    private final Optional<Integer> processes;
    private final int workers;
    /** The pool for wide mode. In the other modes it holds only the process that was started to learn the mode. */
    private final WorkerPool shared;

    /** The pools for normal mode, one for each page that is being assembled. */
    private final Set<WorkerPool> ofPages = ConcurrentHashMap.newKeySet();

    private @Nullable CompletableFuture<Void> learning;

    /** Set once the mode has been negotiated, so that later includes need not take the lock. */
    private volatile boolean modeKnown;

    public PgiProgram(
            Launcher launcher, Command command, PortholeSettings settings, SourceLog log, Supplier<Limits> limits) {
        this.starter = new WorkerStarter(
                launcher, command, settings.mode(), () -> limits.get().responseHead(), log);
        this.modeKnown = settings.mode().isPresent();
        this.log = log;
        this.limits = limits;
        this.timeout = settings.timeout();
        this.processes = settings.limits().processes();
        this.workers = Math.min(settings.workers(), processes.orElse(Integer.MAX_VALUE));
        this.shared = new WorkerPool(starter, log, limits, workers);
    }

    @Override
    public boolean isModeKnown() {
        return modeKnown;
    }

    @Override
    public CompletableFuture<Void> learnMode(Loop loop) {
        if (modeKnown) {
            return Futures.done();
        }
        CompletableFuture<Void> learned;
        synchronized (this) {
            if (learning != null) {
                return learning;
            } else if (starter.mode().isPresent()) {
                modeKnown = true;
                return Futures.done();
            }
            learned = new CompletableFuture<>();
            learning = learned;
        }
        CompletableFuture<Void> over = new CompletableFuture<>();
        Supplier<Throwable> late = () -> new Failure(
                504,
                "it did not send its PGI-Mode within " + Times.format(timeout) + "; flush stdout after each block");
        loop.within(timeout, starter.start(loop, over, QueueObserver.NONE, ""), late)
                .whenComplete((worker, failure) -> {
                    over.complete(null);
                    if (failure == null) {
                        shared.keep(worker);
                    }
                    synchronized (this) {
                        learning = null;
                        modeKnown = failure == null;
                    }
                    loop.when(
                            failure == null ? Futures.done() : failedFuture(failure),
                            learned::complete,
                            learned::completeExceptionally);
                });
        return learned;
    }

    @Override
    public CompletableFuture<Response> run(Run run) {
        Mode mode = starter.mode().orElseThrow();
        WorkerPool pool =
                switch (mode) {
                    case WIDE -> shared;
                    case NORMAL -> run.page().keep(this, WorkerPool.class, () -> poolFor(run.page()));
                    case CGI, SINGLE, NONPERSIST -> poolOfOne(run.page());
                };
        return pool.run(run, mode);
    }

    private WorkerPool poolFor(PageScope page) {
        WorkerPool pool = poolOfOne(page);
        ofPages.add(pool);
        page.onEnd(() -> ofPages.remove(pool));
        return pool;
    }

    private WorkerPool poolOfOne(PageScope page) {
        WorkerPool pool = new WorkerPool(starter, log, limits, 1);
        Optional.ofNullable(shared.takeIdle()).ifPresent(pool::keep);
        page.onEnd(pool::retire);
        return pool;
    }

    @Override
    public boolean runsOnceAPage() {
        return starter.runsOnceAPage();
    }

    @Override
    public boolean startsProcesses() {
        return starter.mode().filter(mode -> mode != Mode.WIDE).isPresent();
    }

    /** In normal mode a page keeps its process between runs, so no number of runs corresponds to the limit on processes. */
    @Override
    public Optional<Integer> capacity() {
        return switch (starter.mode().orElse(Mode.NORMAL)) {
            case WIDE -> Optional.of(workers);
            case NORMAL -> Optional.empty();
            case CGI, SINGLE, NONPERSIST -> processes;
        };
    }

    @Override
    public String kind() {
        return starter.mode().map(Mode::key).orElse("unknown");
    }

    @Override
    public int workers() {
        return starter.alive();
    }

    @Override
    public void restart() {
        starter.renew();
        shared.dismissIdle();
    }

    @Override
    public boolean shed() {
        return shared.dismissOne() || ofPages.stream().anyMatch(WorkerPool::dismissOne);
    }

    @Override
    public void retire() {
        shared.retire();
    }
}
