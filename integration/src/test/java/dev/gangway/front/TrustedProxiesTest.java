package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Relay;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who a client is taken to be, and how many connections it may have. Proxies are at 127.0.0.1, and visitors at 127.0.0.2 and up. */
class TrustedProxiesTest {
    private static final AtomicInteger VISITORS = new AtomicInteger(1);
    private static final String[] CLAIMS = {
        "X-Forwarded-For: 192.0.2.1",
        "X-Forwarded-Proto: https",
        "X-Forwarded-Host: claimed.example",
        "X-Forwarded-Port: 444",
        "X-Request-Id: claimed"
    };

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private final String visitor = "127.0.0." + VISITORS.incrementAndGet();
    private final List<Talk> open = new ArrayList<>();

    private static Gangway site() {
        Gangway gangway = Scripts.site(
                        """
                [listen]
                http = 0
                gopher = 0
                fastcgi = 0
                ajp = 0
                trusted-proxies = ["127.0.0.1"]
                [limits]
                client-connections = 2
                [gopher]
                root = "hole"
                [tls]
                certificate = "cert.pem"
                key = "key.pem"
                """
                                + AjpTalk.SETTINGS)
                .with("hole/cgi-bin/who", "#!/bin/sh\necho \"$REMOTE_ADDR $SERVER_PORT $TLS.\"\n");
        Run.of(new ProcessBuilder(
                                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem"
                                        .split(" "))
                        .directory(gangway.site().path().toFile()))
                .succeeds();
        return gangway;
    }

    private Talk from(String address, int port) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName(address), 0);
        socket.setSoTimeout((int) Patience.LIMIT.toMillis());
        open.add(new Talk(socket));
        return open.get(open.size() - 1);
    }

    private Talk proxied(String client, String listener) throws IOException {
        String ends = client.contains(":") ? "TCP6 " + client + " 2001:db8::2" : "TCP4 " + client + " 192.0.2.2";
        return from("127.0.0.1", GANGWAY.port(listener)).send("PROXY " + ends + " 1234 80\r\n");
    }

    private static int status(Talk talk) throws IOException {
        return talk.ask("GET /files/a.txt").reply().status();
    }

    @AfterEach
    void close() throws IOException {
        for (Talk talk : open) {
            talk.close();
        }
    }

    @Test
    void behindNginxTheVisitorIsTheLastHopWhateverItClaims() throws IOException {
        try (Nginx nginx = new Nginx(
                "",
                """
                location / {
                  proxy_pass http://%s;
                  proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
                  proxy_set_header X-Forwarded-Proto https;
                  proxy_set_header X-Forwarded-Host $host;
                  proxy_set_header X-Forwarded-Port 8443;
                  proxy_set_header X-Request-Id from-nginx;
                }"""
                        .formatted(GANGWAY.address("http")))) {
            assertThat(Scripts.variables(from(visitor, nginx.port())
                            .ask("GET /cgi-bin/env", CLAIMS)
                            .reply()))
                    .containsAllEntriesOf(Map.of(
                            "REMOTE_ADDR",
                            visitor,
                            "HTTPS",
                            "on",
                            "REQUEST_SCHEME",
                            "https",
                            "HTTP_HOST",
                            "localhost",
                            "SERVER_NAME",
                            "localhost",
                            "SERVER_PORT",
                            "8443",
                            "REQUEST_ID",
                            "from-nginx"));
        }
    }

    private void assertClaimsAreIgnored(int port, int serverPort) throws IOException {
        assertThat(Scripts.variables(
                        from(visitor, port).ask("GET /cgi-bin/env", CLAIMS).reply()))
                .containsAllEntriesOf(Map.of(
                        "REMOTE_ADDR",
                        visitor,
                        "REQUEST_SCHEME",
                        "http",
                        "HTTP_HOST",
                        "localhost",
                        "SERVER_PORT",
                        "" + serverPort))
                .doesNotContainKey("HTTPS")
                .doesNotContainEntry("REQUEST_ID", "claimed");
    }

    @Test
    void fromAnyoneElseHeadersChangeNothing() throws IOException {
        assertClaimsAreIgnored(GANGWAY.port("http"), 80);
    }

    @Test
    void fromAnyoneElseAProxyHeaderIsARequest() throws IOException {
        String header = "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n";
        assertThat(from(visitor, GANGWAY.port("http")).send(header).rest()).startsWith("HTTP/1.1 400");
        assertThat(from(visitor, GANGWAY.port("gopher"))
                        .send(header + "/cgi-bin/who\r\n")
                        .rest())
                .startsWith("3");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRelayNamesTheVisitorOnHttpAndOnGopherWithOrWithoutTls(boolean version2) throws IOException {
        IntFunction<Relay> start = version2 ? Relay::haproxy : Relay::nginx;
        try (Relay http = start.apply(GANGWAY.port("http"));
                Relay gopher = start.apply(GANGWAY.port("gopher"))) {
            assertClaimsAreIgnored(http.port(), http.port());
            assertThat(from("127.0.1." + VISITORS.get(), gopher.port())
                            .send("/cgi-bin/who\r\n")
                            .rest())
                    .startsWith("127.0.1." + VISITORS.get() + " " + gopher.port() + " .");
            assertThat(Run.of(
                                    "curl",
                                    "-sSk",
                                    "--interface",
                                    visitor,
                                    "gophers://127.0.0.1:" + gopher.port() + "/0/cgi-bin/who")
                            .succeeds()
                            .out())
                    .startsWith(visitor + " " + gopher.port() + " on.");
        }
    }

    @Test
    void theHeaderIsOptionalEvenBeforeTheEmptySelector() throws IOException {
        assertThat(from("127.0.0.1", GANGWAY.port("gopher")).send("\r\n").rest())
                .endsWith(".\r\n")
                .doesNotStartWith("3");
        assertThat(from("127.0.0.1", GANGWAY.port("gopher"))
                        .send("/cgi-bin/who\r\n")
                        .rest())
                .startsWith("127.0.0.1 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "gopher"})
    void aHeaderMayComeAByteAtATimeButMayNotBeMalformed(String listener) throws IOException {
        Talk talk = from("127.0.0.1", GANGWAY.port(listener));
        for (char c : "PROXY TCP4 192.0.2.7 192.0.2.2 1 2\r\n".toCharArray()) {
            talk.send("" + c);
        }
        talk.send(listener.equals("http") ? "GET /cgi-bin/env HTTP/1.0\r\n\r\n" : "/cgi-bin/who\r\n");
        assertThat(talk.rest()).contains("192.0.2.7");
        talk.close();
        assertThat(proxied("192.0.2.999", listener).rest()).isEmpty();
        GANGWAY.awaitLog(listener.equals("http") ? "HTTP" : "Gopher", "its PROXY header has a malformed address");
    }

    @Test
    void aTrustedFrontEndsRequestIdIsKeptOverFastCgiAndAjp() throws IOException {
        for (String peer : List.of("127.0.0.1", visitor)) {
            Talk fastCgi = from(peer, GANGWAY.port("fastcgi"))
                    .send(FastCgiTalk.get(1, "/cgi-bin/env", "HTTP_X_REQUEST_ID=given"));
            Talk ajp = from(peer, GANGWAY.port("ajp"))
                    .send(AjpTalk.post("/cgi-bin/env", "", AjpTalk.SECRET, "X-Request-Id", "given"));
            for (String printed : List.of(
                    FastCgiTalk.response(fastCgi, 1), AjpTalk.answer(ajp).body())) {
                assertThat(Scripts.variables(printed).get("REQUEST_ID").equals("given"))
                        .isEqualTo(!peer.equals(visitor));
            }
        }
    }

    @Test
    void oneConnectionTooManyIsRefusedOnBothListenersUntilAnotherCloses() throws IOException {
        int http = GANGWAY.port("http");
        Talk first = from(visitor, http);
        assertThat(status(first)).isEqualTo(200);
        assertThat(status(from(visitor, http))).isEqualTo(200);
        assertThat(from(visitor, http).ask("GET /files/a.txt").rest())
                .startsWith("HTTP/1.1 429")
                .contains("Retry-After: 1");
        assertThat(from(visitor, GANGWAY.port("gopher"))
                        .send("/cgi-bin/who\r\n")
                        .rest())
                .startsWith("3Try again later");
        assertThat(status(from("127.0.2.1", http))).isEqualTo(200);
        first.close();
        for (int i = 0; i < 3; i++) {
            Patience.eventually(() -> {
                try (Talk gopher = from(visitor, GANGWAY.port("gopher"))) {
                    assertThat(gopher.send("/cgi-bin/who\r\n").rest()).startsWith(visitor);
                }
            });
        }
    }

    @Test
    void aProxyIsNotLimitedButTheNetworkThatItNamesIs() throws IOException {
        for (int i = 0; i < 4; i++) {
            assertThat(status(from("127.0.0.1", GANGWAY.port("http")))).isEqualTo(200);
        }
        assertThat(status(proxied("2001:db8:0:1::1", "http"))).isEqualTo(200);
        assertThat(status(proxied("2001:db8:0:1::2", "http"))).isEqualTo(200);
        assertThat(status(proxied("2001:db8:0:1::3", "http"))).isEqualTo(429);
        assertThat(proxied("2001:db8:0:1::4", "gopher").send("\r\n").rest()).startsWith("3Try again later");
        assertThat(status(proxied("2001:db8:0:2::1", "http"))).isEqualTo(200);
    }

    @Test
    void aClientCannotFillTheListenerWithConnectionsThatWaitToBeRefused() throws IOException {
        for (int i = 0; i < 2 + 64; i++) {
            assertThat(status(from(visitor, GANGWAY.port("http")))).isEqualTo(i < 2 ? 200 : 429);
        }
        Patience.eventually(() -> assertThat(from(visitor, GANGWAY.port("http"))
                        .ask("GET /files/a.txt")
                        .rest())
                .isEmpty());
    }
}
