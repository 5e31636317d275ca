package dev.gangway.backend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.gangway.testing.BackendCall;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Load;
import dev.gangway.testing.Misbehaviour;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.ScriptedBackend;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Back ends that fail on real sockets, and a bundle and settings that change under them. The module {@code simulation} has more cases. */
class FailuresTest {
    @RegisterExtension
    static final ScriptedBackend ONE = ScriptedBackend.http();

    @RegisterExtension
    static final ScriptedBackend FASTCGI = ScriptedBackend.fastCgi();

    private static final String SETTINGS = Stream.of("http", "fastcgi", "hasty-http", "narrow")
                    .map(name -> "[[route]]\npath = \"/%1$s\"\nbackend = \"%1$s\"\ncache = false\n".formatted(name))
                    .collect(joining())
            + "[listen]\nhttp = 0\nadmin = 0\n"
            + ONE.table("hasty-http") + "timeout = \"300ms\"\n"
            + ONE.table("narrow") + "connections = 1\n"
            + FASTCGI.table("fastcgi")
            + ONE.table("http");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS);

    private final Operator operator = new Operator(GANGWAY);

    /** Each test starts with no connection. */
    @BeforeEach
    void dropKeptConnections() {
        ONE.close();
        ONE.start();
        Patience.eventually(
                () -> assertThat(operator.stranger().get("/metrics").ok().lines())
                        .filteredOn(line -> line.startsWith("gangway_backend_connections{"))
                        .isNotEmpty()
                        .allMatch(line -> line.matches(".* 0(\\.0)?")));
    }

    private static ScriptedBackend backend(String protocol) {
        return protocol.equals("http") ? ONE : FASTCGI;
    }

    private double metric(String name, String backend, ScriptedBackend at) {
        return operator.metric(
                "gangway_backend_%s{address=\"%s\",backend=\"%s\"}".formatted(name, at.address(), backend));
    }

    @ParameterizedTest
    @CsvSource({"http, SILENT", "fastcgi, CLOSES_IN_ITS_HEAD"})
    void aBadAnswerIsAnHonestErrorThatNamesTheBackEnd(String protocol, Misbehaviour misbehaviour) {
        String name = (misbehaviour.status() == 504 ? "hasty-" : "") + protocol;
        String path = "/" + name + "/" + misbehaviour;
        ScriptedBackend backend = backend(protocol).on(path, misbehaviour);

        assertThat(GANGWAY.get(path).status()).isEqualTo(misbehaviour.status());
        GANGWAY.awaitLog(path + ":", "backend " + name + " (" + backend.address() + ")", misbehaviour.logged());
        assertThat(metric("busy", name, backend)).isZero();
        assertThat(backend.calls(path)).hasSizeLessThan(2);
        Patience.eventually(() -> assertThat(backend.openConnections()).isZero());
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aLongBodyThatIsCutShortIsVisiblyCut(String protocol) {
        backend(protocol).on("/" + protocol + "/cut", call -> {
            call.open(200, call.isFastCgi() ? "Content-Type: text/plain" : "Transfer-Encoding: chunked");
            call.write("100000\r\n" + "x".repeat(500_000));
            call.close();
        });
        assertThatThrownBy(() -> GANGWAY.get("/" + protocol + "/cut")).isInstanceOf(UncheckedIOException.class);
        GANGWAY.awaitLog("/" + protocol + "/cut", "backend " + protocol, "in the middle of its response");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aSlowVisitorHoldsTheBackEndBack(String protocol) throws IOException {
        AtomicLong sent = new AtomicLong();
        String path = "/" + protocol + "/endless";
        backend(protocol).on(path, call -> {
            call.open(200, "Content-Type: application/octet-stream");
            String piece = "x".repeat(60_000);
            while (true) {
                call.write(piece);
                sent.addAndGet(piece.length());
            }
        });
        try (Socket socket = GANGWAY.client().connect()) {
            socket.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(US_ASCII));
            socket.getInputStream().skipNBytes(1000);
            AtomicLong seen = new AtomicLong();
            await().atMost(Patience.LIMIT).until(() -> seen.getAndSet(sent.get()) == seen.get());
            assertThat(sent.get()).as("no more than the kernel's buffers hold").isLessThan(64 << 20);
            socket.getInputStream().skipNBytes(sent.get() + 1_000_000);
        }
        Patience.eventually(
                () -> assertThat(backend(protocol).openConnections()).isZero());
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aBackEndThatRestartsServesAgainAtOnce(String protocol) {
        String path = "/" + protocol + "/restart";
        ScriptedBackend backend = backend(protocol).on(path, call -> call.respond(200, "up"));
        GANGWAY.get(path).ok();
        backend.close();
        try {
            assertThat(GANGWAY.get(path).status()).isEqualTo(502);
            GANGWAY.awaitLog(path, backend.address(), "cannot be reached", "start it");
        } finally {
            backend.start();
        }
        assertThat(GANGWAY.client().post(path, "a").ok()).isEqualTo("up");
        assertThat(metric("up", protocol, backend)).isOne();
    }

    @Test
    void aKeptConnectionThatClosesUnderARequestCostsOnlyAnotherTry() {
        ONE.on("/http/kept", call -> {
            if (call.number() > 1) {
                call.close();
            } else {
                call.respond(200, new String(call.body(), ISO_8859_1));
            }
        });
        double failures = metric("failures_total", "http", ONE);
        for (String body : List.of("first", "second", "x".repeat(300_000))) {
            assertThat(GANGWAY.client()
                            .send("PUT", "/http/kept", body.getBytes(ISO_8859_1))
                            .ok())
                    .isEqualTo(body);
        }
        assertThat(ONE.calls("/http/kept")).extracting(BackendCall::number).containsExactly(1, 2, 1, 2, 1);
        for (int i = 0; i < 5; i++) {
            assertThat(GANGWAY.client().post("/http/kept", "once").ok()).isEqualTo("once");
        }
        assertThat(metric("failures_total", "http", ONE)).isEqualTo(failures);
    }

    @Test
    void aRequestThatWaitedThroughASwapCanStillConnect() {
        CompletableFuture<Void> gate = new CompletableFuture<>();
        ONE.on("/narrow/swapped", call -> {
            gate.join();
            call.respond(200, "served", "Connection: close");
        });
        List<CompletableFuture<Reply>> replies = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> GANGWAY.get("/narrow/swapped"), task -> new Thread(task).start()))
                .limit(2)
                .toList();
        Patience.eventually(() -> assertThat(metric("waiting", "narrow", ONE)).isOne());
        operator.shell("update dev.gangway.backend");
        gate.complete(null);
        assertThat(replies).allMatch(reply -> reply.join().ok().equals("served"));
    }

    @Test
    void swapsAndEditsLoseNoRequestAndLeaveNoConnection() {
        CompletableFuture<Void> gate = new CompletableFuture<>();
        ONE.on("/http/echo", call -> call.respond(200, new String(call.body(), ISO_8859_1)))
                .on("/http/long", call -> {
                    gate.join();
                    call.respond(200, Misbehaviour.gzip("outlasted"), "Content-Encoding: gzip");
                });
        CompletableFuture<Reply> waiting =
                CompletableFuture.supplyAsync(() -> GANGWAY.get("/http/long"), task -> new Thread(task).start());
        Patience.eventually(() -> ONE.lastCall("/http/long"));
        Runnable post = () ->
                assertThat(GANGWAY.client().post("/http/echo", "a=1").ok()).isEqualTo("a=1");
        try (Load load = new Load(post, post, () -> GANGWAY.get("/http/echo").ok())) {
            for (int i = 0; i < 3; i++) {
                operator.shell("update dev.gangway.backend");
                load.awaitMore();
            }
            GANGWAY.edit(SETTINGS + "connections = 2\n");
            load.awaitMore();
        }
        gate.complete(null);
        assertThat(waiting.join().ok()).isEqualTo("outlasted");

        GANGWAY.edit(SETTINGS);
        await().atMost(Duration.ofSeconds(20)).until(() -> ONE.openConnections() == 0);
    }
}
