package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.gangway.api.text.Octets;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Narrow;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The limits that listeners enforce, just under and just over. */
class ListenerLimitsTest {
    private static final String LISTEN = "[listen]\nhttp = 0\nfastcgi = 0\najp = 0\n" + AjpTalk.SETTINGS;
    private static final int HEAD = 20_000;
    private static final int BODY = 300_000;
    private static final int CONNECTIONS = 8;

    @RegisterExtension
    static final Gangway GANGWAY = Scripts.site(LISTEN
            + "[limits]\nrequest-head = %d\nrequest-body = %d\nconnections = %d\n".formatted(HEAD, BODY, CONNECTIONS));

    enum Protocol {
        HTTP,
        FASTCGI,
        AJP;

        Talk connect(Gangway gangway) throws IOException {
            return new Talk(gangway.port(name().toLowerCase(Locale.ROOT)));
        }

        /** A request with no body, and a header of this length. */
        String request(String path, String query, int padding) {
            String value = "v".repeat(padding);
            return switch (this) {
                case HTTP -> Talk.head("POST " + path + "?" + query, "X-Pad: " + value);
                case FASTCGI -> FastCgiTalk.get(1, path, "QUERY_STRING=" + query, "HTTP_X_PAD=" + value);
                case AJP -> AjpTalk.post(path, query, AjpTalk.SECRET, "X-Pad", value);
            };
        }

        /** A request whose head has this many bytes, as the limit counts them. */
        String request(int size) {
            String counted = this == FASTCGI
                    ? FastCgiTalk.pairs(
                            "REQUEST_METHOD=GET",
                            "SCRIPT_NAME=/cgi-bin/deaf",
                            "QUERY_STRING=a",
                            "HTTP_X_PAD=" + "v".repeat(200))
                    : request("/cgi-bin/deaf", "a", 200);
            return request("/cgi-bin/deaf", "a", size - counted.length() + 200);
        }

        int status(Talk talk) throws IOException {
            return switch (this) {
                case HTTP -> talk.reply().status();
                case FASTCGI -> Integer.parseInt(FastCgiTalk.response(talk, 1).substring(8, 11));
                case AJP -> AjpTalk.answer(talk).status();
            };
        }

        /** A connection that has been served once. The last test's may take a moment to be counted out. */
        Talk served() {
            return await().atMost(Patience.LIMIT)
                    .ignoreExceptionsInstanceOf(IOException.class)
                    .until(
                            () -> {
                                Talk talk = connect(GANGWAY);
                                assertThat(status(talk.send(request(500)))).isEqualTo(200);
                                return talk;
                            },
                            Objects::nonNull);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aHeadOfTheLimitIsServedAgainAndAgainAndOneByteMoreIs431(Protocol protocol) throws IOException {
        try (Talk talk = protocol.served()) {
            assertThat(protocol.status(talk.send(protocol.request(HEAD)))).isEqualTo(200);
            assertThat(protocol.status(talk.send(protocol.request(HEAD)))).isEqualTo(200);
            assertThat(protocol.status(talk.send(protocol.request(HEAD + 1)))).isEqualTo(431);
        }
        GANGWAY.awaitLog("431", "limits.request-head");
    }

    @Test
    void aHeadFarOverTheLimitStillGetsItsAnswer() throws IOException {
        try (Talk talk = Protocol.HTTP.served()) {
            assertThat(talk.send(Protocol.HTTP.request(8 << 20)).reply().status())
                    .isEqualTo(431);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 200", "1, 413"})
    void aChunkedBodyIsCountedAsItComes(int over, int status) throws IOException {
        try (Talk talk = Protocol.HTTP.served()) {
            talk.ask("POST /cgi-bin/deaf", "Transfer-Encoding: chunked")
                    .send(Integer.toHexString(BODY + over) + "\r\n" + "x".repeat(BODY + over) + "\r\n0\r\n\r\n");
            assertThat(talk.reply().status()).isEqualTo(status);
        }
    }

    @ParameterizedTest
    @EnumSource
    void oneConnectionOverTheLimitIsClosedUntilAnotherLeaves(Protocol protocol) throws IOException {
        List<Talk> open = Stream.generate(protocol::served).limit(CONNECTIONS).toList();
        try (Talk extra = protocol.connect(GANGWAY)) {
            assertThat(extra.send(protocol.request(500)).rest()).isEmpty();
            GANGWAY.awaitLog(protocol.name().toLowerCase(Locale.ROOT) + " listener", "limits.connections");
            open.get(0).close();
            protocol.served().close();
        } finally {
            for (Talk talk : open) {
                talk.close();
            }
        }
    }

    @Test
    void clientsThatDoNotReadTheirDownloadsCannotFillTheHeap() throws IOException {
        List<Socket> slow = new ArrayList<>();
        Gangway gangway = Scripts.site(LISTEN).with("files/large.bin", "x".repeat(8 << 20));
        try {
            ProcessBuilder serve = Server.gangwayCommand("serve", gangway.site().path());
            serve.environment().merge("GANGWAY_JAVA_OPTS", " -Xmx64m", String::concat);
            gangway.start(serve);
            for (int i = 0; i < 320; i++) {
                slow.add(Narrow.socket(gangway.port("http")));
                slow.get(i).getOutputStream().write(Octets.bytes(Talk.head("GET /files/large.bin")));
                assertThat(slow.get(i).getInputStream().read()).isEqualTo('H');
            }
            gangway.awaitLog("the memory budget", "a reply that");
            assertThat(gangway.get("/files/a.txt").ok()).isEqualTo("alpha");
        } finally {
            for (Socket socket : slow) {
                socket.close();
            }
            gangway.close();
        }
    }

    /** All in one test, so that the ten seconds are spent once. */
    @Test
    void aHeadThatDoesNotComeIsCutOffButAKeptConnectionIsNot() throws IOException {
        Map<Protocol, Talk> kept = new EnumMap<>(Protocol.class);
        List<Talk> slow = new ArrayList<>();
        for (Protocol protocol : Protocol.values()) {
            kept.put(protocol, protocol.served());
            slow.add(protocol.served().send(protocol.request(500).substring(0, 30)));
            slow.add(protocol.connect(GANGWAY));
        }
        for (Talk talk : slow) {
            try (talk) {
                assertThat(talk.rest()).isEmpty();
            }
        }
        for (Protocol protocol : Protocol.values()) {
            try (Talk talk = kept.get(protocol)) {
                assertThat(protocol.status(talk.send(protocol.request(500)))).isEqualTo(200);
            }
        }
    }

    @Test
    void aDaemonThatIsStoppingFinishesWhatIsUnderWayAndTakesNoMore() throws IOException {
        try (Gangway gangway = Scripts.site(LISTEN).start()) {
            String last = Scripts.run();
            Map<Protocol, Talk> busy = new EnumMap<>(Protocol.class);
            for (Protocol protocol : Protocol.values()) {
                busy.put(
                        protocol,
                        protocol.connect(gangway).send(protocol.request("/cgi-bin/slow", last + protocol, 1)));
                Scripts.awaitPid(gangway, last + protocol);
            }
            gangway.server().process().destroy();
            for (Protocol protocol : Protocol.values()) {
                Patience.eventually(
                        () -> assertThatThrownBy(() -> protocol.connect(gangway).close())
                                .isInstanceOf(ConnectException.class));
                Scripts.release(gangway, last + protocol);
                try (Talk talk = busy.get(protocol)) {
                    assertThat(protocol.status(talk)).isEqualTo(200);
                }
            }
            assertThat(gangway.server().stop()).isZero();
        }
    }
}
