package dev.gangway.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Optional.empty;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Command;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Script;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.launcher.NativeLauncher;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** {@link ProgramRunner#run}, the way in for portholes and Gopher, with real children. */
class ProgramRunnerTest {
    private static final String HEAD = "printf 'Content-Type: text/plain\\n\\n'; ";
    private static final TestLoop LOOP = new TestLoop();
    private static ProgramRunner runner;

    @BeforeAll
    static void start(@TempDir Path state) throws IOException {
        Settings settings = new Settings(
                null,
                null,
                null,
                empty(),
                null,
                null,
                null,
                null,
                empty(),
                null,
                empty(),
                null,
                Limits.DEFAULT,
                null,
                null,
                null,
                null);
        Map<String, Object> answers = Map.of(
                "settings", settings, "home", state, "share", state, "state", state, "purpose", Site.Purpose.SERVE);
        Site site = (Site) Proxy.newProxyInstance(
                Site.class.getClassLoader(),
                new Class<?>[] {Site.class},
                (self, method, arguments) -> answers.get(method.getName()));
        runner = new ProgramRunner(site, null, new NativeLauncher(site), null, null, null);
    }

    static Stream<Arguments> outputs() {
        return Stream.of(
                Arguments.of(Script.Output.HEADED, HEAD + "printf a; exit 1", "200 a"),
                Arguments.of(Script.Output.HEADED, "printf 'Location: /a\\n\\n'", "302 "),
                Arguments.of(Script.Output.HEADED, "printf 'Content-Length: 2\\n\\nabc'", "200 ab"),
                Arguments.of(Script.Output.HEADED, "printf 'Transfer-Encoding: chunked\\n\\n1\\na\\n0\\n\\n'", "200 a"),
                Arguments.of(Script.Output.CHECKED, HEAD + "printf a", "200 a"),
                Arguments.of(Script.Output.CHECKED, "printf 'Content-Length: 1\\n\\na'", "200 a"),
                Arguments.of(Script.Output.SNIFFED, HEAD + "printf a", "200 a"),
                Arguments.of(Script.Output.SNIFFED, "printf 'Status: 404\\n\\na'", "404 a"),
                Arguments.of(Script.Output.SNIFFED, "printf 'iHello\\tx\\n'", "200 iHello\tx\n"),
                Arguments.of(Script.Output.SNIFFED, "printf 'Subject: a\\n\\nb'", "200 Subject: a\n\nb"),
                Arguments.of(Script.Output.SNIFFED, "printf 'Status: fine\\n\\nb'", "200 Status: fine\n\nb"),
                Arguments.of(Script.Output.SNIFFED, "printf word", "200 word"),
                Arguments.of(
                        Script.Output.SNIFFED,
                        "printf 'HTTP/1.0 200 OK\\nStatus: 404\\n\\n'",
                        "200 HTTP/1.0 200 OK\nStatus: 404\n\n"),
                Arguments.of(Script.Output.RAW, "printf 'Status: 404\\n\\na'", "200 Status: 404\n\na"),
                Arguments.of(Script.Output.CHECKED, "printf 'X-Sendfile: /a\\nContent-Length: 9\\n\\n'", "200 "),
                Arguments.of(Script.Output.SNIFFED, "true", "200 "));
    }

    @ParameterizedTest
    @MethodSource("outputs")
    void reads(Script.Output output, String script, String expected) {
        Response response = run(output, script, Map.of());

        assertThat(response.status() + " " + text(response)).isEqualTo(expected);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(Script.Output.HEADED, "printf 'Content-Length: 5\\n\\nab'", "it sent 2 of the 5 bytes"),
                Arguments.of(
                        Script.Output.HEADED,
                        "printf 'Transfer-Encoding: chunked\\n\\n1\\na\\n'",
                        "its output ended before the last chunk"),
                Arguments.of(Script.Output.CHECKED, HEAD + "printf a; exit 3", "exited with status 3"),
                Arguments.of(Script.Output.CHECKED, HEAD + "kill -9 $$", "was killed by signal 9"),
                Arguments.of(Script.Output.CHECKED, HEAD + "exec >&-; sleep 0.4; exit 3", "exited with status 3"),
                Arguments.of(
                        Script.Output.CHECKED, "printf 'Content-Length: 1\\n\\na'; exit 3", "exited with status 3"),
                Arguments.of(Script.Output.CHECKED, "printf 'Status: 204\\n\\n'; exit 3", "exited with status 3"),
                Arguments.of(
                        Script.Output.CHECKED, "printf 'Content-Length: 0\\n\\n'; yes", "it writes on long after"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void fails(Script.Output output, String script, String why) {
        assertThatThrownBy(() -> text(run(output, script, Map.of())))
                .cause()
                .isInstanceOf(Failure.class)
                .hasMessageStartingWith("script: " + why);
    }

    @Test
    void passesEveryHeaderOn() {
        Response response = run(Script.Output.CHECKED, "printf 'PGI-Sales: a; b\\npgi-sales: c\\n\\n'", Map.of());

        assertThat(response.headers()).containsExactly(new Header("PGI-Sales", "a; b"), new Header("pgi-sales", "c"));
    }

    @Test
    void passesTheVariablesAsTheyAreButForThoseThatSteer() {
        Map<String, String> variables =
                Map.of("pgi-path", "", "OWN", "request", "HTTP_PROXY", "x", "LD_PRELOAD", "x", "PATH", "/x");

        assertThat(text(run(Script.Output.HEADED, HEAD + "tr '\\0' '\\n' </proc/$$/environ", variables))
                        .lines())
                .containsExactlyInAnyOrder("pgi-path=", "OWN=script", "PATH=" + Command.DEFAULT_PATH);
    }

    @Test
    void closingTheBodyEndsTheProgram() {
        Response response = run(Script.Output.HEADED, "printf 'Pid: %s\\n\\n' $$; exec sleep 600", Map.of());
        ProcessHandle program = ProcessHandle.of(
                        Long.parseLong(response.headers().first("Pid").orElseThrow()))
                .orElseThrow();

        response.body().close();

        org.awaitility.Awaitility.await().atMost(Duration.ofMinutes(1)).until(() -> !program.isAlive());
    }

    private static Response run(Script.Output output, String text, Map<String, String> variables) {
        Script script = new Script(
                "script",
                Path.of("/bin/sh"),
                List.of("-c", text),
                Map.of("OWN", "script"),
                Duration.ofMinutes(1),
                output,
                line -> {});
        Request request = new Request("/", variables, Bytes.empty(), LOOP, new CompletableFuture<>());
        return Futures.done()
                .thenComposeAsync(now -> runner.run(script, request), LOOP)
                .join();
    }

    private static String text(Response response) {
        return new String(
                Bodies.collect(LOOP, MemoryBudget.HEAP.openUncut(), response.body(), 1 << 20, AssertionError::new)
                        .join(),
                ISO_8859_1);
    }

    private static final class TestLoop implements Loop {
        private final ScheduledExecutorService executor =
                Executors.newSingleThreadScheduledExecutor(Threads.named("test"));

        @Override
        public boolean isCurrent() {
            return Thread.currentThread().getName().startsWith("gangway-test");
        }

        @Override
        public Subscription after(Duration delay, Runnable task) {
            Future<?> timer = executor.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
            return () -> timer.cancel(false);
        }

        @Override
        public void execute(Runnable task) {
            executor.execute(task);
        }
    }
}
