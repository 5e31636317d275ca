package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.SocketException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only the HTTP listener has to get right. */
class HttpTest {
    @RegisterExtension
    static final Gangway GANGWAY = Scripts.site("[listen]\nhttp = 0\n[cgi]\nroots = [\"cgi-bin\"]\n");

    private Talk talk;

    @BeforeEach
    void connect() throws IOException {
        talk = new Talk(GANGWAY.port("http"));
    }

    @AfterEach
    void close() throws IOException {
        talk.close();
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrder() throws IOException {
        talk.send((Talk.head("POST /cgi-bin/echo", "Content-Length: 2") + "hi" + Talk.head("GET /files/a.txt"))
                .repeat(3));
        for (int i = 0; i < 3; i++) {
            assertThat(talk.reply().ok()).isEqualTo("2\nhi");
            assertThat(talk.reply().ok()).isEqualTo("alpha");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 40_000})
    void aRequestThatComesWhileAnotherIsUnderWayIsKept(int size) throws IOException {
        String run = Scripts.run();
        talk.ask("GET /cgi-bin/slow?" + run).until("first\n");
        talk.ask("POST /cgi-bin/echo", "Content-Length: " + size).send("x".repeat(size));
        Scripts.release(GANGWAY, run);
        talk.until("\r\n0\r\n\r\n");
        assertThat(talk.reply().ok()).isEqualTo(size + "\n" + "x".repeat(size));
    }

    @Test
    void aClientThatLeavesAfterAnUploadAndMoreIsNoticed() throws IOException {
        String run = Scripts.run();
        talk.ask("POST /cgi-bin/silent?" + run, "Content-Length: 2").send("hi");
        long pid = Scripts.awaitPid(GANGWAY, run);
        talk.ask("GET /files/a.txt").close();
        Scripts.awaitEnd(pid);
        Patience.eventually(() -> assertThat(GANGWAY.server().out()).contains(run + " HTTP/1.1\" 499 0"));
    }

    @Test
    void aWholeUrlNamesTheHost() throws IOException {
        assertThat(Scripts.variables(talk.send("GET http://example.org:81/cgi-bin/env/a?b=c HTTP/1.0\r\n\r\n")
                        .reply()))
                .containsEntry("HTTP_HOST", "example.org:81")
                .containsEntry("SERVER_NAME", "example.org")
                .containsEntry("REQUEST_URI", "/cgi-bin/env/a?b=c")
                .containsEntry(
                        "DOCUMENT_ROOT", GANGWAY.site().resolve("cgi-bin").toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"/cgi-bin/env/\r\nX:y", "/cgi-bin/env?\0", "/cgi-bin/env/%00", "/cgi-bin/env/100%"})
    void aUrlWithAControlCharacterOrABrokenEscapeIsRefused(String target) throws IOException {
        assertThat(talk.ask("GET " + target).reply().status()).isEqualTo(400);
    }

    @Test
    void http10NeedsNoHostAndGetsNoChunks() throws IOException {
        assertThat(Scripts.variables(
                        talk.send("GET /cgi-bin/env HTTP/1.0\r\n\r\n").reply()))
                .containsEntry("SERVER_NAME", "127.0.0.1")
                .containsEntry("SERVER_PROTOCOL", "HTTP/1.0");
    }

    @Test
    void aBodyThatEndsAtCloseIsResetIfItFails() throws IOException {
        String run = Scripts.run();
        assertThat(talk.send("GET /cgi-bin/dies?" + run + " HTTP/1.0\r\n\r\n").until("first\n"))
                .doesNotContain("chunked");
        Scripts.release(GANGWAY, run);
        assertThatThrownBy(talk.in::readAllBytes).isInstanceOf(SocketException.class);
    }

    @Test
    void aClientThatWaitsIsNotAskedForABodyThatIsRefused() throws IOException {
        talk.ask("POST /cgi-bin/echo", "Content-Length: 9999999999", "Expect: 100-continue");
        assertThat(talk.reply().status()).isEqualTo(413);
        assertThat(talk.rest()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    400 | Content-Length: 18446744073709551616           | X-A: b
                    400 | Content-Length: -1                             | X-A: b
                    400 | Content-Length: 0                              | Content-Length: 5
                    400 | Content-Length: 0                              | Transfer-Encoding: chunked
                    501 | Transfer-Encoding: gzip                        | X-A: b
                    501 | Transfer-Encoding: identity                    | X-A: b
                    """)
    void aBodyOfUncertainLengthEndsTheConnection(int status, String one, String other) throws IOException {
        talk.send(Talk.head("POST /cgi-bin/echo", one, other) + Talk.head("GET /files/a.txt"));
        assertThat(talk.rest()).startsWith("HTTP/1.1 " + status).doesNotContain("alpha");
    }

    @Test
    void aResponseHeadNearItsLimitIsSent() {
        String value = "v".repeat(60_000);
        assertThat(GANGWAY.get("/cgi-bin/say", "X-Say: Status: 200\\nX-Big: " + value + "\\n\\n")
                        .header("X-Big"))
                .isEqualTo(value);
    }

    @Test
    void aPortThatIsTakenStopsTheDaemonWithTheCause() {
        try (Gangway second = new Gangway("[listen]\nhttp = " + GANGWAY.port("http"))) {
            Run run = Run.gangway("serve", second.site().path());
            assertThat(run.status()).isEqualTo(1);
            assertThat(run.err()).contains("http listener", GANGWAY.address("http"), "Address already in use");
        }
    }
}
