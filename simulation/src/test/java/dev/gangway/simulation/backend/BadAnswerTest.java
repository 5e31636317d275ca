package dev.gangway.simulation.backend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Back ends that fail to give a whole response, in HTTP and in FastCGI. */
class BadAnswerTest {
    private static final String KEEP = "Cache-Control: max-age=600";
    private static final List<String> PROTOCOLS = List.of("http", "fastcgi");

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            backend.http = { http = "127.0.0.1:1", timeout = "3s" }
            backend.fastcgi = { fastcgi = "127.0.0.1:1", script = "/index.php", timeout = "3s" }
            route = [{ path = "/http", backend = "http", cache = false }, { path = "/fastcgi", backend = "fastcgi", cache = false }]
            """);

    private record Fault(String name, int status, String logged, Consumer<BackendCall> script) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                        new Fault("is silent", 504, "silent", call -> {}),
                        new Fault(
                                "is silent after its head",
                                504,
                                "silent",
                                call -> call.begin(200, KEEP, "Content-Length: 100")),
                        new Fault("closes without answering", 502, "without answering", Call::fail),
                        new Fault("closes in its head", 502, "in the middle", call -> {
                            sendInHead(call, KEEP + "\r\n");
                            call.fail();
                        }),
                        new Fault("cuts its body short", 502, "", call -> {
                            call.answer("partial", KEEP, "Content-Length: 100");
                            call.fail();
                        }),
                        new Fault(
                                "sends more than its length",
                                502,
                                "Content-Length",
                                call -> call.answer("partial", KEEP, "Content-Length: 4")),
                        new Fault(
                                "breaks its framing",
                                502,
                                "is not",
                                call -> call.raw(
                                        call.target().equals("/fastcgi")
                                                ? "\1\6\0\1\0\2\0\0St\7\7\7\7\7\7\7\7"
                                                : "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n7\r\npartial\r\nzz\r\n")),
                        new Fault(
                                "speaks another protocol", 502, "is not", call -> call.raw("SSH-2.0-partial\r\n\r\n")),
                        new Fault(
                                "never ends its head",
                                502,
                                "limits.response-head",
                                call -> sendInHead(call, ("X-More: " + "x".repeat(1000) + "\r\n").repeat(100))),
                        new Fault("gives no status", 502, "700", call -> call.answer(700, "partial")))
                .flatMap(fault -> PROTOCOLS.stream().map(protocol -> Arguments.of(protocol, fault)));
    }

    /** Begins a response with these header lines, and does not end its head. */
    private static void sendInHead(BackendCall call, String lines) {
        if (call.target().equals("/fastcgi")) {
            call.send(lines);
        } else {
            call.raw("HTTP/1.1 200 OK\r\n" + lines);
        }
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aBadAnswerIsAnHonestErrorThatNamesTheBackEnd(String protocol, Fault fault) {
        var origin = site.origin("/" + protocol).does(fault.script());
        Reply reply = site.get("/" + protocol);
        site.pass(ofMillis(2_999));
        assertThat(reply.isWaiting()).isEqualTo(fault.status() == 504);
        site.pass(ofMillis(1));

        assertThat(reply.status()).isEqualTo(fault.status());
        site.assertLogged("/" + protocol, "backend " + protocol, "127.0.0.1:1", fault.logged());
        assertThat(site.metric("backend.busy")).isZero();
        assertThat(origin.count()).isOne();
        assertThat(site.network().openConnections()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void brokenGzipIsAnErrorToo(String protocol) throws IOException {
        ByteArrayOutputStream gzip = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(gzip)) {
            out.write("partial".repeat(100).getBytes(UTF_8));
        }
        var origin = site.origin("/" + protocol)
                .does(call ->
                        call.answer(200, Arrays.copyOf(gzip.toByteArray(), gzip.size() - 3), "Content-Encoding: gzip"));
        assertThat(site.get("/" + protocol).status()).isEqualTo(502);
        site.assertLogged("/" + protocol, "backend " + protocol, "127.0.0.1:1", "gzip");
        assertThat(site.metric("backend.busy")).isZero();
        assertThat(origin.count()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aLongBodyThatIsCutShortIsVisiblyCut(String protocol) {
        var origin = site.origin("/" + protocol).holds();
        Reply reply = site.get("/" + protocol);
        origin.last().begin(200);
        origin.last().send("x".repeat(500_000));
        assertThat(reply.status()).isEqualTo(200);
        origin.last().fail();
        assertThat(reply.isCut()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aSlowVisitorHoldsTheBackEndBackAndIsNotTakenForItsSilence(String protocol) {
        var origin = site.origin("/" + protocol).holds();
        Reply reply = site.visitor().slow().get("/" + protocol);
        BackendCall call = origin.last();
        call.begin(200, "Content-Type: application/octet-stream");
        IntStream.range(0, 20).forEach(i -> call.send("x".repeat(60_000)));
        site.pass(ofMinutes(1));
        int unread = call.unreadPieces();
        assertThat(unread).isGreaterThanOrEqualTo(16);

        IntStream.range(0, 10).forEach(i -> reply.readPiece());
        assertThat(call.unreadPieces()).isBetween(unread - 10, unread - 5);
        reply.leave();
        assertThat(call.isAbandoned()).isTrue();
    }
}
