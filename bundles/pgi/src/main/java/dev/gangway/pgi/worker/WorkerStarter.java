package dev.gangway.pgi.worker;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.Mode;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.BlockParser;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Starts one porthole's processes, and negotiates the mode with each. Any thread may use it. */
final class WorkerStarter {
    private static final int MOST_ASKS = 8;

    private final Launcher launcher;
    private final Command command;
    private final IntSupplier headLimit;
    private final SourceLog log;
    private final BackOff backOff = new BackOff(System::nanoTime);
    private final AtomicInteger alive = new AtomicInteger();
    private final AtomicInteger generation = new AtomicInteger();
    /**
     * The mode in the settings, or else the first mode that a process asked for. Later processes must ask for the same.
     */
    private final AtomicReference<@Nullable Mode> mode;

    WorkerStarter(Launcher launcher, Command command, Optional<Mode> mode, IntSupplier headLimit, SourceLog log) {
        this.log = log;
        this.launcher = launcher;
        this.command = command;
        this.mode = new AtomicReference<>(mode.orElse(null));
        this.headLimit = headLimit;
    }

    /**
     * Tells whether the mode is known to run once for each page. This avoids {@link #mode()} and its allocation,
     * because it is called for every include.
     */
    boolean runsOnceAPage() {
        Mode known = mode.get();
        return known != null && known.runsOnceAPage();
    }

    Optional<Mode> mode() {
        return Optional.ofNullable(mode.get());
    }

    int alive() {
        return alive.get();
    }

    BackOff backOff() {
        return backOff;
    }

    /** Marks all existing workers as out of date, so that none is reused. */
    void renew() {
        generation.incrementAndGet();
        backOff.succeeded();
    }

    boolean isCurrent(Worker worker) {
        return worker.generation() == generation.get() && !worker.hasServedItsTime(command.limits());
    }

    /** Tells whether any porthole or program is waiting for a process slot, which an idle worker could give up. */
    boolean isShortOfProcesses() {
        return launcher.isShortOfSlots();
    }

    /**
     * Starts a worker, and completes on {@code loop} when it is ready for its first request. The attempt is abandoned
     * when {@code over} completes.
     */
    CompletableFuture<Worker> start(Loop loop, CompletableFuture<Void> over, QueueObserver queue, String requestId) {
        Optional<Failure> refusal = backOff.refusal();
        if (refusal.isPresent()) {
            return failedFuture(refusal.get());
        }
        int born = generation.get();
        AtomicReference<String> servedId = new AtomicReference<>(requestId);
        CompletableFuture<Child> launch = launcher.launch(
                command.limited(command.script(), command.limits().observedBy(queue))
                        .withStderr(line -> log.stderr(line, requireNonNull(servedId.get()))));
        over.thenRun(() -> launch.cancel(false));
        return loop.resume(launch).thenCompose(child -> {
            alive.incrementAndGet();
            child.exit().thenRun(alive::decrementAndGet);
            Worker worker = new Worker(child, loop, born, servedId::set);
            CompletableFuture<Void> agreed = negotiate(worker, 1);
            over.thenRun(() -> agreed.cancel(false));
            return agreed.handle((done, failure) -> {
                if (failure == null) {
                    return worker;
                }
                worker.kill();
                Failure why = Failure.from(failure, 502);
                if (!over.isDone()) {
                    backOff.died(why.getMessage());
                }
                throw why;
            });
        });
    }

    private CompletableFuture<Void> negotiate(Worker worker, int ask) {
        return worker.readBlock(new BlockParser(headLimit.getAsInt())).thenCompose(block -> {
            String asked = block.first("pgi-mode")
                    .orElseThrow(
                            () -> new Failure(
                                    502,
                                    "it did not start with PGI-Mode; if it is a CGI program, name it NAME.cgi or set mode = \"cgi\""));
            boolean will = Mode.parse(asked).filter(this::agreesTo).isPresent();
            if (!will && ask == MOST_ASKS) {
                throw refused(asked);
            }
            Block answer = new Block(List.of(new Block.Line(new Key("pgi-mode-status"), will ? "will" : "wont")));
            // A failed write means that the process has closed its stdin or exited. The next read reports which.
            CompletableFuture<Void> answered = worker.write(answer.encode()).exceptionally(unheard -> null);
            return will
                    ? answered
                    : answered.thenCompose(sent -> negotiate(worker, ask + 1))
                            .exceptionallyCompose(gaveUp -> failedFuture(refused(asked)));
        });
    }

    private boolean agreesTo(Mode asked) {
        return asked != Mode.CGI && (mode.compareAndSet(null, asked) || mode.get() == asked);
    }

    private Failure refused(String asked) {
        String choices = mode().map(Mode::key).orElse("single, nonpersist, normal or wide");
        return new Failure(502, "it asked for mode \"" + Octets.text(asked) + "\" and was refused; ask for " + choices);
    }
}
