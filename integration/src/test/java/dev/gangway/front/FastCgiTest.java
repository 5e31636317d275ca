package dev.gangway.front;

import static dev.gangway.front.FastCgiTalk.ABORT_REQUEST;
import static dev.gangway.front.FastCgiTalk.BEGIN_REQUEST;
import static dev.gangway.front.FastCgiTalk.GET_VALUES;
import static dev.gangway.front.FastCgiTalk.PARAMS;
import static dev.gangway.front.FastCgiTalk.STDIN;
import static dev.gangway.front.FastCgiTalk.begin;
import static dev.gangway.front.FastCgiTalk.end;
import static dev.gangway.front.FastCgiTalk.get;
import static dev.gangway.front.FastCgiTalk.head;
import static dev.gangway.front.FastCgiTalk.pairs;
import static dev.gangway.front.FastCgiTalk.read;
import static dev.gangway.front.FastCgiTalk.record;
import static dev.gangway.front.FastCgiTalk.response;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.front.FastCgiTalk.Frame;
import dev.gangway.testing.Caddy;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.JFastCgi;
import dev.gangway.testing.Lighttpd;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The responder on the wire, and before the clients that are not in the table of cases. */
class FastCgiTest {
    private static final String SETTINGS = "[listen]\nfastcgi = 0\n";

    @RegisterExtension
    static final Gangway GANGWAY = Scripts.site(SETTINGS);

    private Talk talk;

    @BeforeEach
    void connect() throws IOException {
        talk = new Talk(GANGWAY.port("fastcgi"));
    }

    @AfterEach
    void close() throws IOException {
        talk.close();
    }

    @Test
    void aRequestMayComeAByteAtATimeWithAPairSplitBetweenRecords() throws IOException {
        String params = pairs("REQUEST_METHOD=POST", "SCRIPT_NAME=/cgi-bin/echo");
        String request = begin(700, 1, true)
                + record(PARAMS, 700, params.substring(0, 5))
                + record(PARAMS, 700, params.substring(5))
                + record(PARAMS, 700, "")
                + record(STDIN, 700, "ab")
                + record(STDIN, 700, "c")
                + record(STDIN, 700, "");
        for (int i = 0; i < request.length(); i++) {
            talk.send(request.substring(i, i + 1));
        }
        assertThat(response(talk, 700)).startsWith("Status: 200 OK\r\n").endsWith("\r\n\r\n3\nabc");
        assertStillServes();
    }

    @Test
    void aConnectionThatIsNotKeptIsClosed() throws IOException {
        talk.send(get(1, "/files/a.txt").replace(begin(1, 1, true), begin(1, 1, false)));
        assertThat(response(talk, 1)).endsWith("\r\nContent-Length: 5\r\n\r\nalpha");
        assertThat(talk.rest()).isEmpty();
    }

    @Test
    void answersManagementRecords() throws IOException {
        talk.send(record(GET_VALUES, 0, pairs("FCGI_MPXS_CONNS=", "OTHER=", "FCGI_MAX_CONNS=", "FCGI_MAX_REQS=")));
        assertThat(read(talk))
                .isEqualTo(new Frame(10, 0, pairs("FCGI_MPXS_CONNS=0", "FCGI_MAX_CONNS=10000", "FCGI_MAX_REQS=10000")));
        assertThat(read(talk.send(record(99, 0, "?")))).isEqualTo(new Frame(11, 0, "c\0\0\0\0\0\0\0"));
        assertStillServes();
    }

    @Test
    void turnsDownOtherRolesAndIgnoresTheirRecords() throws IOException {
        talk.send(begin(1, 2, true) + record(PARAMS, 1, pairs("A=b")) + record(PARAMS, 1, "") + record(STDIN, 9, "x"));
        assertThat(read(talk)).isEqualTo(end(1, 3));
        assertStillServes();
    }

    @Test
    void turnsDownASecondRequestWhileOneIsUnderWay() throws IOException {
        talk.send(head(1, "POST", "/cgi-bin/echo") + get(2, "/files/a.txt"));
        assertThat(read(talk)).isEqualTo(end(2, 1));
        assertThat(response(talk.send(record(STDIN, 1, "x") + record(STDIN, 1, "")), 1))
                .endsWith("1\nx");
    }

    @Test
    void anAbortEndsTheProgramAndKeepsTheConnection() throws IOException {
        String run = Scripts.run();
        talk.send(get(1, "/cgi-bin/silent", "QUERY_STRING=" + run));
        long pid = Scripts.awaitPid(GANGWAY, run);
        assertThat(read(talk.send(record(ABORT_REQUEST, 1, "")))).isEqualTo(end(1, 0));
        Scripts.awaitEnd(pid);
        assertStillServes();
    }

    @ParameterizedTest
    @ValueSource(strings = {"2", "4", "three"})
    void aBodyThatIsNotAsDeclaredIsRefused(String length) throws IOException {
        talk.send(head(1, "POST", "/cgi-bin/echo", "CONTENT_LENGTH=" + length)
                + record(STDIN, 1, "abc")
                + record(STDIN, 1, ""));
        assertThat(response(talk, 1)).startsWith("Status: 400 ");
        assertStillServes();
    }

    @Test
    void aBodyDeclaredEmptyIsNotLost() throws IOException {
        talk.send(
                head(1, "POST", "/cgi-bin/echo", "CONTENT_LENGTH=0") + record(STDIN, 1, "abc") + record(STDIN, 1, ""));
        assertThat(response(talk, 1)).endsWith("3\nabc");
    }

    @Test
    void aClientThatWritesAllBeforeItReadsGetsALargeEarlyResponse() throws IOException {
        GANGWAY.with("files/large.txt", "x".repeat(16 << 20));
        talk.send(head(1, "GET", "/files/large.txt")
                + record(STDIN, 1, "y".repeat(0xfff8)).repeat(256)
                + record(STDIN, 1, ""));
        assertThat(response(talk, 1).length()).isGreaterThan(16 << 20);
        assertStillServes();
    }

    @Test
    void aShellSeesTheLastOfARepeatedParameterUnlessTheSiteSaysTheFirst() throws IOException {
        String request = get(1, "/cgi-bin/env", "COLOUR=red", "COLOUR=blue");
        assertThat(Scripts.variables(response(talk.send(request), 1))).containsEntry("COLOUR", "blue");
        GANGWAY.edit(SETTINGS + "[fastcgi]\nrepeated-params = \"first\"\n" + Scripts.ROUTES);
        assertThat(Scripts.variables(response(talk.send(request), 1))).containsEntry("COLOUR", "red");
        GANGWAY.edit(SETTINGS + "[fastcgi]\nrepeated-params = \"last\"\n" + Scripts.ROUTES);
        assertThat(Scripts.variables(response(talk.send(request), 1))).containsEntry("COLOUR", "blue");
    }

    static Stream<Arguments> malformed() {
        String begun = begin(1, 1, true);
        return Stream.of(
                Arguments.of("version 71", "GET / HTTP/1.1\r\n\r\n"),
                Arguments.of("BEGIN_REQUEST has 2 bytes", record(BEGIN_REQUEST, 1, "\0\1")),
                Arguments.of("begun twice", begun + begun),
                Arguments.of("runs past the end", begun + record(PARAMS, 1, "\5\5ab") + record(PARAMS, 1, "")),
                Arguments.of("STDIN comes before", begun + record(STDIN, 1, "x")),
                Arguments.of("PARAMS goes on", head(1, "POST", "/cgi-bin/echo") + record(PARAMS, 1, pairs("A=b"))),
                Arguments.of("ended in the head", begun + "\1\4"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("malformed")
    void malformedInputClosesThatConnectionAloneWithOneLine(String cause, String input) throws IOException {
        try (Talk bad = new Talk(GANGWAY.port("fastcgi"))) {
            bad.send(input).socket.shutdownOutput();
            assertThat(bad.rest()).isEmpty();
            String peer = "FastCGI connection from 127.0.0.1:" + bad.socket.getLocalPort() + ":";
            GANGWAY.awaitLog(peer, cause);
            assertStillServes();
            assertThat(GANGWAY.log()).containsOnlyOnce(peer);
        }
    }

    @Test
    void jFastCgiIsServed() {
        JFastCgi client = new JFastCgi(GANGWAY.port("fastcgi"));
        assertThat(client.get("/files/a.txt").ok()).isEqualTo("alpha");
        assertThat(client.get("/nowhere").status()).isEqualTo(404);
        assertThat(client.send("POST", "/cgi-bin/deaf", new byte[0]).ok()).isEqualTo("unread\n");
        assertThat(Scripts.variables(client.get("/cgi-bin/env/a%20b?q=1", "X-Long: " + "v".repeat(300))))
                .containsEntry("SCRIPT_NAME", "/cgi-bin/env")
                .containsEntry("PATH_INFO", "/a b")
                .containsEntry("QUERY_STRING", "q=1")
                .containsEntry("HTTP_X_LONG", "v".repeat(300));
        assertThat(client.send("POST", "/cgi-bin/echo", "x".repeat(300_000).getBytes(UTF_8))
                        .ok())
                .isEqualTo("300000\n" + "x".repeat(300_000));
    }

    @ParameterizedTest
    @ValueSource(strings = {"lighttpd", "Caddy"})
    void otherFrontEndsAreServed(String name) throws IOException {
        try (FrontEnd front = name.equals("Caddy") ? new Caddy(GANGWAY) : new Lighttpd(GANGWAY)) {
            assertThat(front.get("/files/a.txt").ok()).isEqualTo("alpha");
            assertThat(front.client()
                            .send("POST", "/nowhere", new byte[1 << 20])
                            .status())
                    .isEqualTo(404);
            assertThat(front.client().post("/cgi-bin/echo", "x".repeat(300_000)).ok())
                    .isEqualTo("300000\n" + "x".repeat(300_000));
            assertThat(Scripts.variables(front.get("/cgi-bin/env/a%20b?q=1")))
                    .containsEntry("SCRIPT_NAME", "/cgi-bin/env")
                    .containsEntry("PATH_INFO", "/a b")
                    .containsEntry("QUERY_STRING", "q=1")
                    .doesNotContainKeys("REMOTE_USER", "AUTH_TYPE");
            String run = Scripts.run();
            try (Talk visitor = new Talk(front.port())) {
                visitor.ask("GET /cgi-bin/slow?" + run).until("first\n");
                Scripts.release(GANGWAY, run);
                assertThat(visitor.until("\r\n0\r\n\r\n")).contains("second\n");
                visitor.ask("POST /cgi-bin/echo", "Transfer-Encoding: chunked").send("2\r\nhi\r\n0\r\n\r\n");
                Reply reply = visitor.reply();
                // Later versions of Caddy turn a chunked body down themselves.
                assertThat(reply.status() == 411 && name.equals("Caddy") ? "refused" : reply.ok())
                        .isIn("2\nhi", "refused");
            }
        }
    }

    private void assertStillServes() throws IOException {
        assertThat(response(talk.send(get(1, "/files/a.txt")), 1)).endsWith("\r\n\r\nalpha");
    }
}
