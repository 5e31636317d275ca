package dev.gangway.launcher;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Observers;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.process.DenialWatch;
import dev.gangway.internal.site.Sockets;
import dev.gangway.launcher.ProcessReport.Refusal;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.LaunchDiagnosis;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.pipes.ChildStarter;
import dev.gangway.launcher.pipes.NativeChild;
import dev.gangway.launcher.pipes.Poller;
import dev.gangway.launcher.pipes.Spawn;
import dev.gangway.launcher.sandbox.OwnListeners;
import dev.gangway.launcher.sandbox.Sandboxes;
import dev.gangway.launcher.sandbox.SitePaths;
import dev.gangway.launcher.slots.ProcessSlots;
import dev.gangway.launcher.slots.RoundRobinQueue;
import dev.gangway.launcher.warm.WarmPrograms;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;

/** Starts children on a few threads, since that blocks, and serves them all from one {@link Poller}. */
@Component(immediate = true)
public final class NativeLauncher implements Launcher, StatusReporter, DenialWatch {
    /** Between TERM and KILL. */
    private static final Duration GRACE = Duration.ofSeconds(3);

    private static final int SPAWNERS = Math.max(4, Runtime.getRuntime().availableProcessors());

    /** The pool's queue needs no bound of its own: each launch in it holds a slot. */
    private final ThreadPoolExecutor spawners = Threads.pool("spawn", SPAWNERS, Integer.MAX_VALUE);

    /** What the spawners are to do. A busy program has hundreds here, and others must not wait behind them all. */
    private final RoundRobinQueue<Path, Runnable> spawns = new RoundRobinQueue<>();

    private final Observers<Boolean> shortage = new Observers<>();
    private final ProcessReport report = new ProcessReport();
    private final Supplier<Limits> limits;
    private final SitePaths paths;
    private final ProcessSlots slots;
    private final Poller poller;
    private final ProcessGroups groups;
    private final Sandboxes sandboxes;
    private final ChildStarter starter;
    private final WarmPrograms warm;
    private Supplier<OwnListeners> listeners = () -> OwnListeners.NONE;
    private Subscription edits = () -> {};

    @Reference(cardinality = ReferenceCardinality.OPTIONAL)
    private volatile @Nullable Sockets sockets;

    @Activate
    public NativeLauncher(@Reference Site site) throws IOException {
        this(() -> site.settings().limits(), SitePaths.of(site), GRACE);
        listeners = () -> OwnListeners.of(site.settings(), Optional.ofNullable(sockets));
        edits = site.onChange(settings -> {
            slots.admit();
            warm.clear();
        });
    }

    NativeLauncher(Supplier<Limits> limits, SitePaths paths, Duration grace) throws IOException {
        // Whoever started the daemon may have left SIGCHLD ignored, and then the kernel discards exit statuses.
        Libc.signal(Libc.SIGCHLD, Libc.SIG_DFL);
        this.limits = limits;
        this.paths = paths;
        this.slots = new ProcessSlots(limits);
        this.groups = new ProcessGroups(paths.ledger(), paths.home(), grace);
        this.poller = new Poller();
        this.sandboxes = new Sandboxes(paths, () -> listeners.get(), poller.epoll());
        this.starter = new ChildStarter(sandboxes, poller, groups);
        this.warm = new WarmPrograms(starter, WarmPrograms.Bounds.DEFAULT);
    }

    @Deactivate
    void deactivate() {
        edits.close();
        spawners.shutdown();
        slots.admitAll();
        ProcessGroups.await(GRACE, spawners::isTerminated);
        warm.close();
        groups.close();
        sandboxes.close();
        poller.close();
    }

    @Override
    public CompletableFuture<Child> launch(Command command) {
        PendingLaunch launch = new PendingLaunch(command);
        ProcessSlots.Claim claim = slots.claim(launch.owner, command.limits().processes(), command.script(), launch);
        if (launch.noteQueued()) {
            launch.child.whenComplete((child, failure) -> {
                if (claim.leaveQueue()) {
                    report.count(Refusal.WAIT);
                }
            });
            if (slots.isShort()) {
                shortage.tell(true);
            }
        }
        return launch.child;
    }

    @Override
    public CompletableFuture<Optional<String>> obstacleToWarming(Command command) {
        return warm.obstacle(command);
    }

    @Override
    public void watchDenials() {
        sandboxes.watchDenials();
    }

    @Override
    public String describeDenials() {
        return sandboxes.describeDenials();
    }

    @Override
    public Report report() {
        return report.of(slots.uses(), limits.get(), warm.use());
    }

    @Override
    public boolean isShortOfSlots() {
        return slots.isShort();
    }

    @Override
    public Subscription onShortage(Runnable observer) {
        return shortage.add(waiting -> observer.run());
    }

    /** A command on its way to becoming a child. */
    private final class PendingLaunch implements ProcessSlots.Launch {
        final CompletableFuture<Child> child = new CompletableFuture<>();
        final Command command;
        final String name;
        final String owner;
        private boolean answered;
        private boolean queued;

        PendingLaunch(Command command) {
            this.command = command;
            this.name = paths.display(command.script());
            this.owner = command.limits().owner().orElse(name);
        }

        /** Returns whether it is still waiting, and if so tells its observer. */
        synchronized boolean noteQueued() {
            queued = !answered;
            if (queued) {
                tell(QueueObserver::enqueued);
            }
            return queued;
        }

        private synchronized boolean noteAnswered() {
            answered = true;
            return queued;
        }

        private void tell(Consumer<QueueObserver> news) {
            try {
                news.accept(command.limits().queue());
            } catch (RuntimeException refusal) {
                child.completeExceptionally(refusal);
            }
        }

        @Override
        public void admitted(ProcessSlots.Claim slot) {
            boolean waited = noteAnswered();
            spawns.add(command.script(), () -> spawn(slot, waited));
            Runnable next = () -> spawns.remove().run();
            try {
                spawners.execute(next);
            } catch (RejectedExecutionException stopping) {
                next.run();
            }
        }

        @Override
        public void refused() {
            noteAnswered();
            report.count(Refusal.QUEUE, "the queue is full, and " + owner + " has the most in it");
            child.completeExceptionally(failure(
                    Failure.Kind.OVERLOADED,
                    "every process slot is taken and the queue is full, as far as its share goes; raise "
                            + (command.limits().processes().isPresent() ? "its processes" : "limits.processes")
                            + " or limits.queue"));
        }

        private void spawn(ProcessSlots.Claim slot, boolean waited) {
            if (waited && !child.isDone()) {
                tell(QueueObserver::dequeued);
            }
            if (child.isDone() || spawners.isShutdown()) {
                fail(
                        slot,
                        failure(
                                child.isDone() ? Failure.Kind.ABANDONED : Failure.Kind.UNAVAILABLE,
                                "Gangway is stopping"));
                return;
            }
            Child started;
            try {
                Optional<NativeChild> forked = warm.fork(name, command, slot::release);
                started = forked.isPresent()
                        ? forked.get()
                        : starter.start(command, Spawn::start, Optional.empty(), slot::release);
            } catch (Errno e) {
                LaunchDiagnosis.shortage(e).ifPresent(why -> report.count(Refusal.SYSTEM, why));
                fail(slot, LaunchDiagnosis.of(paths.display(command.program()), command, e));
                return;
            } catch (IOException e) {
                fail(slot, failure(Failure.Kind.UNAVAILABLE, "its sandbox cannot be set up: " + e.getMessage()));
                return;
            } catch (Failure refusal) {
                fail(slot, refusal);
                return;
            } catch (RuntimeException | Error e) {
                fail(slot, failure(Failure.Kind.BAD_ANSWER, "cannot start: " + e.getMessage()));
                return;
            }
            report.started();
            if (!child.complete(started)) {
                started.terminate();
                started.output().close();
            }
        }

        private void fail(ProcessSlots.Claim slot, Failure failure) {
            slot.release();
            child.completeExceptionally(failure);
        }

        private Failure failure(Failure.Kind kind, String why) {
            return new Failure(kind, name + ": " + why);
        }
    }
}
