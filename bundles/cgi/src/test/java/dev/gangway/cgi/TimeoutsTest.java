package dev.gangway.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Child;
import dev.gangway.api.process.Exit;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Script;
import dev.gangway.internal.cgi.CgiHeadParser;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** What a program's timeout of 10 s bounds. The test plays the program and moves the clock, so nothing races. */
class TimeoutsTest {
    private static final String HEAD = "Content-Type: text/plain\n\n";

    private final ManualLoop loop = new ManualLoop();
    private final PlayedChild child = new PlayedChild();
    private final CompletableFuture<Void> requestEnded = new CompletableFuture<>();
    private final Logger logger = (Logger) LoggerFactory.getLogger(Execution.class);
    private final ListAppender<ILoggingEvent> log = new ListAppender<>();

    @BeforeEach
    void captureTheLog() {
        log.start();
        logger.addAppender(log);
    }

    @AfterEach
    void releaseTheLog() {
        logger.detachAppender(log);
    }

    @Test
    void silenceEndsTheProgram() {
        CompletableFuture<Response> response = get();

        loop.pass(9);
        assertThat(child.terminated).isFalse();
        loop.pass(1);

        assertThat(child.terminated).isTrue();
        assertThat(response).isCompletedExceptionally();
        Failure failure =
                (Failure) response.handle((none, thrown) -> thrown.getCause()).join();
        assertThat(failure.status()).isEqualTo(504);
        assertThat(failure).hasMessageStartingWith("script: silent for 10s");
    }

    @Test
    void aProgramThatKeepsWritingIsNotSilent() {
        CompletableFuture<Response> response = get();
        child.print(HEAD);
        loop.pass(1);
        Body body = response.getNow(null).body();

        for (int i = 0; i < 15; i++) {
            CompletableFuture<ByteBuffer> piece = body.read();
            loop.pass(8);
            child.print(".");
            assertThat(piece).isCompletedWithValue(ISO_8859_1.encode("."));
        }

        assertThat(child.terminated).isFalse();
    }

    @Test
    void aProgramThatKeepsReadingIsNotSilent() {
        post(Bytes.of(Stream.generate(() -> ByteBuffer.allocate(1)).limit(20).toList()));

        for (int i = 0; i < 15; i++) {
            loop.pass(9);
            child.written.complete(null);
        }

        loop.pass(9);
        assertThat(child.terminated).isFalse();
        loop.pass(1);
        assertThat(child.terminated).isTrue();
    }

    @Test
    void aJobThatHoldsStdoutIsNoSilenceOfTheProgram() {
        CompletableFuture<Response> response = get();
        child.exit.complete(new Exit.Code(0));

        loop.pass(60);
        child.print(HEAD);
        child.print("");

        assertThat(response.getNow(null).status()).isEqualTo(200);
        assertThat(child.terminated).isFalse();
    }

    @Test
    void aProgramThatOutstaysItsResponseIsEnded() {
        CompletableFuture<Response> response = get();
        loop.pass(5);

        child.print("Content-Length: 0\n\n");

        assertThat(response.getNow(null).status()).isEqualTo(200);
        loop.pass(9);
        assertThat(child.terminated).isFalse();
        loop.pass(1);
        assertEnded("script: still running 10s after its response, and is ended");
    }

    @Test
    void aPostWhoseVisitorLeavesHasOneTimeoutToFinishThoughItKeepsWriting() {
        post(Bytes.empty());
        child.print(HEAD);
        loop.pass(5);

        requestEnded.complete(null);

        for (int i = 0; i < 10; i++) {
            assertThat(child.terminated).isFalse();
            child.print("\n");
            loop.pass(1);
        }
        assertEnded("script: still running 10s after its response was given up");
    }

    private void assertEnded(String warning) {
        assertThat(child.terminated).isTrue();
        assertThat(log.list)
                .extracting(ILoggingEvent::getFormattedMessage)
                .singleElement()
                .asString()
                .startsWith(warning);
    }

    private CompletableFuture<Response> get() {
        return start("GET", Bytes.empty());
    }

    private void post(Body body) {
        start("POST", body);
    }

    private CompletableFuture<Response> start(String method, Body body) {
        Path file = Path.of("/script");
        Script script = new Script(
                "script", file, List.of(), Map.of(), Duration.ofSeconds(10), Script.Output.HEADED, line -> {});
        Request request = new Request("/", Map.of("REQUEST_METHOD", method), body, loop, requestEnded);
        Invocation call = new Invocation(
                script,
                file,
                file.getParent(),
                new Environment(Map.of(), Map.of()),
                OnDisconnect.BY_METHOD.finishes(request));
        Launcher launcher = (Launcher) Proxy.newProxyInstance(
                Launcher.class.getClassLoader(),
                new Class<?>[] {Launcher.class},
                (self, launch, arguments) -> completedFuture(child));
        return Execution.start(launcher, call, request)
                .thenCompose(execution ->
                        ProgramOutput.read(execution, request, new CgiHeadParser(1024, false, false), script.output()))
                .thenCompose(ProgramOutput::response);
    }

    /** A process that writes, reads and exits when the test says so. It is its own stdout. */
    private static final class PlayedChild implements Child, Body {
        final CompletableFuture<Exit> exit = new CompletableFuture<>();
        CompletableFuture<Void> written = new CompletableFuture<>();
        boolean terminated;
        private CompletableFuture<ByteBuffer> read = new CompletableFuture<>();

        /** Answers the read that is waiting. The empty text is the end of the output. */
        void print(String text) {
            assertThat(read.complete(ISO_8859_1.encode(text)))
                    .as("a read is waiting")
                    .isTrue();
        }

        @Override
        public CompletableFuture<ByteBuffer> read() {
            read = new CompletableFuture<>();
            return read;
        }

        @Override
        public CompletableFuture<Void> write(ByteBuffer bytes) {
            written = new CompletableFuture<>();
            return written;
        }

        @Override
        public void terminate() {
            terminated = true;
        }

        @Override
        public CompletableFuture<Exit> exit() {
            return exit;
        }

        @Override
        public Body output() {
            return this;
        }

        @Override
        public long length() {
            return UNKNOWN;
        }

        @Override
        public int pid() {
            return 2;
        }

        @Override
        public boolean hasOutput() {
            return false;
        }

        @Override
        public Duration processorTime() {
            return Duration.ZERO;
        }

        @Override
        public void expectReadsOn(Loop loop) {}

        @Override
        public void closeInput() {}

        @Override
        public void close() {}
    }

    /** A loop on the test's thread, whose clock moves only in {@link #pass}. */
    private static final class ManualLoop implements Loop {
        private record Timer(long due, Runnable task) {}

        private final PriorityQueue<Timer> timers = new PriorityQueue<>(Comparator.comparingLong(Timer::due));
        private long now;

        void pass(int seconds) {
            long end = now + Duration.ofSeconds(seconds).toNanos();
            while (!timers.isEmpty() && timers.peek().due() <= end) {
                Timer next = timers.remove();
                now = next.due();
                next.task().run();
            }
            now = end;
        }

        @Override
        public long nanoTime() {
            return now;
        }

        @Override
        public Subscription after(Duration delay, Runnable task) {
            Timer timer = new Timer(now + delay.toNanos(), task);
            timers.add(timer);
            return () -> timers.remove(timer);
        }

        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public boolean isCurrent() {
            return true;
        }
    }
}
