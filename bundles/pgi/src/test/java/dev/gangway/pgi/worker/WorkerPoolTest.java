package dev.gangway.pgi.worker;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Exit;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.pgi.load.RunMeter;
import dev.gangway.pgi.load.RunTimer;
import dev.gangway.pgi.run.PageScope;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.Mode;
import dev.gangway.pgi.wire.Position;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Orders of events that real processes meet only by chance. The test plays the loop and the processes. */
class WorkerPoolTest {
    private final Deque<Runnable> tasks = new ArrayDeque<>();
    private final List<Puppet> children = new ArrayList<>();
    private final Loop loop = new Turns();
    private final WorkerPool pool = new WorkerPool(
            new WorkerStarter(
                    new Puppeteer(),
                    new Command(Path.of("/p"), List.of(), Map.of(), Path.of("/"), line -> {}),
                    Optional.of(Mode.WIDE),
                    () -> 1024,
                    new SourceLog(new Key("p"))),
            new SourceLog(new Key("p")),
            () -> Limits.DEFAULT,
            1);
    private boolean onLoop = true;

    private Run start() {
        RunEnvironment environment =
                new RunEnvironment(Map.of(), Position.root(new Key("p")), List.of(), Optional.empty(), false, false);
        RunTimer timer = new RunTimer(loop, Duration.ofMinutes(1), System.nanoTime(), () -> {});
        Run run = new Run(
                environment,
                Bytes.empty(),
                (porthole, request) -> completedFuture(List.of()),
                new PageScope(
                        new Request("/", Map.of(), Bytes.empty(), loop, new CompletableFuture<>()), cookies -> cookies),
                loop,
                MemoryBudget.HEAP.openUncut(),
                timer,
                new RunMeter(System::nanoTime).open(timer),
                new CompletableFuture<>());
        pool.run(run, Mode.WIDE);
        return run;
    }

    private void drain() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Content-Length: 2\n\n", "Content-Length: 2\n\nok"})
    void anAnswerThatTheTimeoutOvertakesFreesItsSeatAndNotItsWorker(String answer) {
        Run late = start();
        start();
        children.get(0).say(answer);
        late.over().complete(null);
        drain();
        assertThat(children).extracting(child -> child.terminated).containsExactly(true, false);
    }

    @Test
    void aRetiredPoolLetsGoOfAWorkerThatItKeptForARunWhichGaveUp() {
        start();
        Run impatient = start();
        pool.retire();
        children.get(0).say("Content-Length: 2\n\nok");
        tasks.remove().run();
        assertThat(children.get(0).dismissed).isFalse();
        impatient.over().complete(null);
        drain();
        assertThat(children).singleElement().matches(child -> child.dismissed);
    }

    /** A loop whose tasks wait for the test, and whose timers never fire. */
    private final class Turns implements Loop {
        @Override
        public boolean isCurrent() {
            return onLoop;
        }

        @Override
        public void execute(Runnable task) {
            tasks.add(task);
        }

        @Override
        public Subscription after(Duration delay, Runnable task) {
            return () -> {};
        }
    }

    private final class Puppeteer implements Launcher {
        @Override
        public CompletableFuture<Child> launch(Command command) {
            Puppet child = new Puppet();
            children.add(child);
            return completedFuture(child);
        }

        @Override
        public Subscription onShortage(Runnable observer) {
            return () -> {};
        }

        @Override
        public boolean isShortOfSlots() {
            return false;
        }
    }

    /** A process that asks for wide mode, and then writes what it is told to. It is its own stdout. */
    private final class Puppet implements Child, Body {
        private final CompletableFuture<Exit> exit = new CompletableFuture<>();
        private CompletableFuture<ByteBuffer> reading;
        boolean terminated;
        boolean dismissed;

        /** As the launcher's thread does, which leaves a task for the loop. */
        void say(String text) {
            onLoop = false;
            reading.complete(ByteBuffer.wrap(Octets.bytes(text)));
            onLoop = true;
        }

        @Override
        public CompletableFuture<ByteBuffer> read() {
            reading = reading == null
                    ? completedFuture(ByteBuffer.wrap(Octets.bytes("PGI-Mode: wide\n\n")))
                    : new CompletableFuture<>();
            return reading;
        }

        @Override
        public long length() {
            return UNKNOWN;
        }

        @Override
        public void close() {
            reading.completeExceptionally(new IOException("its stdout is closed"));
        }

        @Override
        public Duration processorTime() {
            return Duration.ZERO;
        }

        @Override
        public int pid() {
            return 2;
        }

        @Override
        public CompletableFuture<Void> write(ByteBuffer bytes) {
            return Futures.done();
        }

        @Override
        public void closeInput() {
            dismissed = true;
        }

        @Override
        public Body output() {
            return this;
        }

        @Override
        public void expectReadsOn(Loop loop) {}

        @Override
        public boolean hasOutput() {
            return false;
        }

        @Override
        public CompletableFuture<Exit> exit() {
            return exit;
        }

        @Override
        public void terminate() {
            terminated = true;
        }
    }
}
