package dev.gangway.launcher;

import dev.gangway.api.io.Observers;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Starts children on a few threads, since {@code posix_spawn} blocks, and serves them all from one {@link Poller}. */
@Component(immediate = true)
public final class NativeLauncher implements Launcher, StatusReporter {
    /** Between TERM and KILL. */
    private static final Duration GRACE = Duration.ofSeconds(3);

    private static final int SPAWNERS = Math.max(4, Runtime.getRuntime().availableProcessors());

    /** The pool's queue needs no bound of its own: each launch in it holds a slot. */
    private final ThreadPoolExecutor spawners = Threads.pool("spawn", SPAWNERS, Integer.MAX_VALUE);

    private final Observers<Boolean> shortage = new Observers<>();
    private final Function<Path, String> display;
    private final ProcessSlots slots;
    private final Poller poller;
    private final ProcessGroups groups;
    private Subscription edits = () -> {};

    @Activate
    public NativeLauncher(@Reference Site site) throws IOException {
        this(() -> site.settings().limits(), site::display, site.state().resolve("process-groups"), GRACE);
        edits = site.onChange(settings -> slots.admit());
    }

    NativeLauncher(Supplier<Limits> limits, Function<Path, String> display, Path ledger, Duration grace)
            throws IOException {
        // Whoever started the daemon may have left SIGCHLD ignored, and then the kernel discards exit statuses.
        Libc.signal(Libc.SIGCHLD, Libc.SIG_DFL);
        this.display = display;
        this.slots = new ProcessSlots(limits);
        this.groups = new ProcessGroups(ledger, grace);
        this.poller = new Poller();
    }

    @Deactivate
    void deactivate() {
        edits.close();
        spawners.shutdown();
        slots.admitAll().forEach(Runnable::run);
        ProcessGroups.await(GRACE, spawners::isTerminated);
        groups.close();
        poller.close();
    }

    @Override
    public CompletableFuture<Child> launch(Command command) {
        CompletableFuture<Child> launched = new CompletableFuture<>();
        Runnable start = () -> start(command, launched);
        switch (slots.take(start)) {
            case TAKEN -> start.run();
            case QUEUED -> {
                launched.whenComplete((child, failure) -> slots.leaveQueue(start));
                shortage.tell(true);
            }
            case REFUSED ->
                launched.completeExceptionally(failure(
                        503,
                        command,
                        "every process slot is taken and the queue is full; raise limits.processes or limits.queue"));
        }
        return launched;
    }

    private void start(Command command, CompletableFuture<Child> launched) {
        try {
            spawners.execute(() -> spawn(command, launched));
        } catch (RejectedExecutionException stopping) {
            fail(launched, failure(503, command, "Gangway is stopping"));
        }
    }

    private void spawn(Command command, CompletableFuture<Child> launched) {
        if (launched.isDone() || spawners.isShutdown()) {
            fail(launched, failure(503, command, "Gangway is stopping"));
            return;
        }
        try {
            Child child = new NativeChild(command, poller, groups, slots::release);
            if (!launched.complete(child)) {
                child.terminate();
                child.output().close();
            }
        } catch (Errno e) {
            fail(launched, LaunchDiagnosis.of(display.apply(command.program()), command, e));
        } catch (RuntimeException e) {
            fail(launched, failure(502, command, "cannot start: " + e.getMessage()));
        }
    }

    private void fail(CompletableFuture<Child> launched, Failure failure) {
        slots.release();
        launched.completeExceptionally(failure);
    }

    private Failure failure(int status, Command command, String why) {
        return new Failure(status, display.apply(command.program()) + ": " + why);
    }

    @Override
    public Report report() {
        return new Report(
                "processes",
                "%s of %s running, %s waiting".formatted(running(), slots.limit(), waiting()),
                List.of(
                        Metric.gauge("processes.running", "Child processes", running()),
                        Metric.gauge("processes.waiting", "Launches that wait for a slot", waiting())),
                Optional.empty());
    }

    @Override
    public Subscription onShortage(Runnable observer) {
        return shortage.add(waiting -> observer.run());
    }

    @Override
    public int running() {
        return slots.taken();
    }

    @Override
    public int waiting() {
        return slots.waiting();
    }
}
