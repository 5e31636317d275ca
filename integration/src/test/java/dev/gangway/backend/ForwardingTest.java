package dev.gangway.backend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.BackendCall;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Misbehaviour;
import dev.gangway.testing.Reply;
import dev.gangway.testing.ScriptedBackend;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a back end is told, and what is passed on of its answer, over both protocols. */
class ForwardingTest {
    @RegisterExtension
    static final ScriptedBackend HTTP = ScriptedBackend.http();

    @RegisterExtension
    static final ScriptedBackend FASTCGI = ScriptedBackend.fastCgi();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
            """
            [listen]
            http = "127.0.0.1:0"
            fastcgi = "127.0.0.1:0"

            [[route]]
            path = "/"
            host = "http.test"
            backend = "http"
            cache = false

            [[route]]
            path = "/"
            host = "fastcgi.test"
            backend = "fastcgi"
            cache = false
            """
                    + HTTP.table("http") + FASTCGI.table("fastcgi"));

    private static ScriptedBackend backend(String protocol) {
        return protocol.equals("http") ? HTTP : FASTCGI;
    }

    private static Reply ask(String protocol, String method, String target, String body, String... headers) {
        String[] all = Stream.concat(Stream.of("Host: " + protocol + ".test"), Stream.of(headers))
                .toArray(String[]::new);
        return GANGWAY.client().send(method, target, body == null ? null : body.getBytes(ISO_8859_1), all);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void theRequestIsRebuilt(String protocol) {
        backend(protocol).on("/a%2Fb//c;d%E9", call -> call.respond(200, "seen"));
        Reply reply = ask(
                protocol,
                "GET",
                "/a%2Fb//c;d\u00e9?x=%zz&y=a+b|{}",
                null,
                "Accept-Language: fr",
                "X-Bytes: caf\u00e9",
                "Authorization: Basic eDp5",
                "Cookie: a=1",
                "Cookie: b=2",
                "Accept-Encoding: gzip",
                "X-Forwarded-For: 203.0.113.9",
                "X-Forwarded-Proto: https",
                "X-Forwarded-Prefix: /x",
                "X_Forwarded_Host: other",
                "Forwarded: for=203.0.113.9",
                "PGI-Preferons: admin",
                "Proxy: other",
                "X-Request-Id: mine",
                "Keep-Alive: 5",
                "TE: trailers",
                "Upgrade: h2c",
                "HTTP2-Settings: AA",
                "Proxy-Authorization: Basic eDp5",
                "X-Hop: 1",
                "Connection: X-Hop, X-Forwarded-For, Host, X-Request-Id");

        assertThat(reply.ok()).isEqualTo("seen");
        BackendCall call = backend(protocol).lastCall("/a%2Fb//c;d%E9");
        assertThat(call.head().get(0)).isEqualTo("GET /a%2Fb//c;d%E9?x=%zz&y=a+b|{} HTTP/1.1");
        assertThat(call.header("X-Request-Id")).matches("\\p{XDigit}{16}");
        assertThat(call.head().stream().skip(1).map(line -> line.toLowerCase(Locale.ROOT)))
                .filteredOn(line -> !line.startsWith("x-request-id") && !line.startsWith("surrogate-capability"))
                .containsExactlyInAnyOrder(
                        "host: " + protocol + ".test",
                        "accept-language: fr",
                        "x-bytes: caf\u00e9",
                        "authorization: basic edp5",
                        "cookie: a=1; b=2",
                        "accept-encoding: identity",
                        "via: 1.1 gangway",
                        "x-forwarded-for: 127.0.0.1",
                        "x-forwarded-proto: http",
                        "x-forwarded-host: " + protocol + ".test",
                        "x-forwarded-port: 80");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void theResponseKeepsItsHeadersButThoseOfOneHop(String protocol) {
        backend(protocol)
                .on(
                        "/odd",
                        call -> call.respond(
                                599,
                                "odd",
                                "Set-Cookie: a=1",
                                "Date: Tue, 15 Nov 1994 08:12:31 GMT",
                                "X-Bytes: caf\u00e9 \u0001\"",
                                "Set-Cookie: b=2",
                                "X-Empty:",
                                "Keep-Alive: timeout=5",
                                "Upgrade: h2c",
                                "Trailer: X"));
        Reply reply = ask(protocol, "GET", "/odd", null);

        assertThat(reply.status()).isEqualTo(599);
        assertThat(reply.text()).isEqualTo("odd");
        assertThat(reply.headers("Set-Cookie")).containsExactly("a=1", "b=2");
        assertThat(reply.headers("Date")).containsExactly("Tue, 15 Nov 1994 08:12:31 GMT");
        assertThat(reply.header("X-Bytes")).isEqualTo("caf\u00e9 \u0001\"");
        assertThat(reply.headers("X-Empty")).containsExactly("");
        assertThat(reply.toString()).doesNotContain("Keep-Alive", "Upgrade", "Trailer", "Content-Type");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void bodiesArriveWholeWithALength(String protocol) {
        backend(protocol).on("/echo", call -> call.respond(200, new String(call.body(), ISO_8859_1)));
        for (int size : new int[] {0, 1, 4096, 65_535, 65_536, 65_537, 700_001}) {
            byte[] body = new byte[size];
            new Random(size).nextBytes(body);
            Reply reply = ask(protocol, "POST", "/echo", new String(body, ISO_8859_1));

            assertThat(reply.bytes()).isEqualTo(body);
            assertThat(backend(protocol).lastCall("/echo").header("Content-Length"))
                    .isEqualTo("" + size);
            assertThat(backend(protocol).lastCall("/echo").header("Content-Type"))
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aRequestWithinAChunkedBodyStaysABody(String protocol) throws IOException {
        String inner = "GET /smuggled HTTP/1.1\r\nHost: x\r\n\r\n";
        backend(protocol).on("/outer", call -> call.respond(200, new String(call.body(), ISO_8859_1)));
        try (Socket socket = GANGWAY.client().connect()) {
            socket.getOutputStream()
                    .write(("GET /outer HTTP/1.1\r\nHost: " + protocol + ".test\r\nTransfer-Encoding: chunked\r\n"
                                    + "Connection: Content-Length\r\n\r\n" + Integer.toHexString(inner.length())
                                    + "\r\n" + inner + "\r\n0\r\n\r\n")
                            .getBytes(ISO_8859_1));
            assertThat(Reply.read(socket.getInputStream(), false).ok()).isEqualTo(inner);
        }
        assertThat(backend(protocol).lastCall("/outer").header("Transfer-Encoding"))
                .isEmpty();
        assertThat(backend(protocol).calls("/smuggled")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void headKeepsTheDeclaredLength(String protocol) {
        backend(protocol).on("/head", call -> call.respond(200, "12345"));
        assertThat(ask(protocol, "HEAD", "/head", null).header("Content-Length"))
                .isEqualTo("5");
        assertThat(ask(protocol, "GET", "/head", null).ok()).isEqualTo("12345");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void gzipIsInflatedAndOtherCodingsPass(String protocol) {
        String large = "0123456789".repeat(300_000);
        backend(protocol)
                .on(
                        "/short",
                        call -> call.respond(200, Misbehaviour.gzip("plain"), "Content-Encoding: gzip", "ETag: \"1\""))
                .on("/large", call -> call.respond(200, Misbehaviour.gzip(large), "Content-Encoding: x-gzip"))
                .on("/br", call -> call.respond(200, "opaque", "Content-Encoding: br"));

        Reply reply = ask(protocol, "GET", "/short", null, "Accept-Encoding: gzip");
        assertThat(reply.ok()).isEqualTo("plain");
        assertThat(reply.header("Content-Encoding")).isEmpty();
        assertThat(reply.header("ETag")).isEqualTo("W/\"1\"");
        assertThat(ask(protocol, "HEAD", "/short", null).toString())
                .doesNotContain("Content-Encoding", "Content-Length");
        assertThat(ask(protocol, "GET", "/large", null).ok()).isEqualTo(large);
        assertThat(ask(protocol, "GET", "/br", null).header("Content-Encoding")).isEqualTo("br");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void anEventStreamFlowsUntilItsVisitorLeaves(String protocol) throws Exception {
        CompletableFuture<Void> closed = new CompletableFuture<>();
        backend(protocol).on("/events", call -> {
            call.open(200, "Content-Type: text/event-stream; charset=utf-8");
            call.write("data: first\n\n");
            call.hang();
            closed.complete(null);
        });
        try (Socket socket = GANGWAY.client().connect()) {
            socket.getOutputStream()
                    .write(("GET /events HTTP/1.1\r\nHost: " + protocol + ".test\r\n\r\n").getBytes(ISO_8859_1));
            assertThat(Reply.read(socket.getInputStream(), true).header("X-Accel-Buffering"))
                    .isEqualTo("no");
            assertThat(new String(socket.getInputStream().readNBytes(15), ISO_8859_1))
                    .endsWith("data: first");
        }
        closed.get(20, TimeUnit.SECONDS);
    }

    @Test
    void aConnectionThatACarelessBackEndCouldPutOutOfStepIsNotKept() throws IOException {
        for (String method : List.of("HEAD", "GET")) {
            CompletableFuture<Void> closed = new CompletableFuture<>();
            HTTP.on("/careless", call -> {
                call.respond(200, "12345");
                call.hang();
                closed.complete(null);
            });
            assertThat(ask("http", method, "/careless", method.equals("GET") ? "body" : null)
                            .status())
                    .isEqualTo(200);
            assertThat(closed).succeedsWithin(Duration.ofSeconds(20));
        }
        try (Socket socket = GANGWAY.client().connect()) {
            socket.getOutputStream().write("head /careless HTTP/1.1\r\nHost: http.test\r\n\r\n".getBytes(ISO_8859_1));
            assertThat(Reply.read(socket.getInputStream(), true).status()).isEqualTo(400);
        }
    }

    @Test
    void aWebSocketIsRefusedWithAReason() {
        assertThat(ask("http", "GET", "/socket", null, "Upgrade: WebSocket", "Connection: Upgrade")
                        .status())
                .isEqualTo(501);
        GANGWAY.awaitLog("/socket", "does not carry WebSockets", "front end");
        assertThat(HTTP.calls("/socket")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nX-Hop: 1\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok",
                "HTTP/1.0 200 OK\r\n\r\nok",
                "HTTP/1.1 200 OK\r\nContent-Length : 2\r\n\r\nok",
                "HTTP/1.1 200\nContent-Length: 2, 2\nX-Folded: a\n b\n\nok\r\n",
                "HTTP/1.1 200 OK\r\nConnection: x-hop\r\nX-Hop: 1\r\nTransfer-Encoding: Chunked\r\n\r\n1;a=b\r\no\r\n1\r\nk\r\n0\r\nX-Hop: 2\r\n\r\n"
            })
    void oddButLegalResponsesPass(String response) {
        HTTP.on("/legal", call -> {
            call.raw(response);
            call.close();
        });
        Reply reply = ask("http", "GET", "/legal", null);
        assertThat(reply.ok()).isEqualTo("ok");
        assertThat(reply.header("X-Hop")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 200 OK\r\nContent-Length: 2\r\nContent-Length: 3\r\n\r\nabc",
                "HTTP/1.1 200 OK\r\nContent-Length: +3\r\n\r\nabc",
                "HTTP/1.1 200 OK\r\nContent-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n-5\r\nabc\r\n0\r\n\r\n",
                "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\r\n"
            })
    void aResponseThatCanBeReadInTwoWaysIsRefused(String response) {
        HTTP.on("/ambiguous", call -> call.raw(response));
        assertThat(ask("http", "GET", "/ambiguous", null).status()).isEqualTo(502);
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nforged", "HTTP/1.1 200 OK\r\nX-Forged: "})
    void whatFollowsAResponseIsNeverTheNextVisitors(String surplus) {
        HTTP.on("/first", call -> call.raw("HTTP/1.1 204 No Content\r\n\r\n" + surplus))
                .on("/second", call -> call.respond(200, "own"));

        assertThat(ask("http", "GET", "/first", null).status()).isEqualTo(204);
        Reply second = ask("http", "GET", "/second", null);
        assertThat(second.ok()).isEqualTo("own");
        assertThat(second.header("X-Forged")).isEmpty();
    }
}
