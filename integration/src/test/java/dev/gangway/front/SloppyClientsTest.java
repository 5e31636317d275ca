package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the HTTP listener makes of clients that bend the protocol. */
class SloppyClientsTest {
    private static final String CHUNKED = Talk.head("POST /cgi-bin/echo", "Transfer-Encoding: chunked");
    private static final String NEXT = Talk.head("GET /files/a.txt");

    @RegisterExtension
    static final Gangway GANGWAY = Scripts.site("[listen]\nhttp = 0\n");

    private Talk talk;

    @BeforeEach
    void connect() throws IOException {
        talk = new Talk(GANGWAY.port("http"));
    }

    @AfterEach
    void close() throws IOException {
        talk.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a=100%", "%", "%zz&%4", "a=b?c&d;e", "\u00e9=%%%"})
    void aQueryIsLeftToTheProgramEvenInAPipeline(String query) throws IOException {
        talk.send(Talk.head("GET /cgi-bin/env?first%") + Talk.head("GET /cgi-bin/env?" + query, "X-Mark: a?b"));
        assertThat(Scripts.variables(talk.reply())).containsEntry("QUERY_STRING", "first%");
        assertThat(Scripts.variables(talk.reply()))
                .containsEntry("QUERY_STRING", query)
                .containsEntry("HTTP_X_MARK", "a?b");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "3z\r\nabc\r\n0\r\n\r\n",
                "3\r\nabcde\r\n0\r\n\r\n",
                "5\r\nabc\r\n0\r\n\r\n",
                "0x3\r\nabc\r\n0\r\n\r\n",
                "\r\n\r\n",
                "-3\r\nabc\r\n0\r\n\r\n",
                "3 3\r\nabc\r\n0\r\n\r\n",
                "3\nabc\n0\n\n",
                "3;a\nb\r\nabc\r\n0\r\n\r\n",
                "10000000000000003\r\nabc\r\n0\r\n\r\n",
                "3\r\nabc\r\n0\r\nno header\r\n\r\n",
                "3\r\nabc\r\n0\r\n"
            })
    void aMalformedChunkedBodyIs400AndEndsTheConnection(String body) throws IOException {
        assertThat(talk.send(CHUNKED + body + NEXT).rest())
                .startsWith("HTTP/1.1 400")
                .doesNotContain("alpha");
    }

    @Test
    void trailersHaveALimit() throws IOException {
        assertThat(talk.send(CHUNKED + "0\r\n" + "a: b\r\n".repeat(10_000)).rest())
                .startsWith("HTTP/1.1 400");
    }

    @Test
    void http10HasNoChunks() throws IOException {
        assertThat(talk.send(CHUNKED.replace("HTTP/1.1", "HTTP/1.0") + "0\r\n\r\n")
                        .rest())
                .startsWith("HTTP/1.0 400");
    }

    @Test
    void extensionsBlanksAndTrailersAreAllowed() throws IOException {
        talk.send(CHUNKED + "003 \t;a=\"b c\"\r\nabc\r\nA \r\n0123456789\r\n0;z\r\nX-Sum: 1\r\n\r\n" + NEXT);
        assertThat(talk.reply().ok()).isEqualTo("13\nabc0123456789");
        assertThat(talk.reply().ok()).isEqualTo("alpha");
    }

    @Test
    void aClientThatHalfClosesGetsEveryAnswerAndThenTheEnd() throws IOException {
        talk.send(CHUNKED + "2\r\nhi\r\n0\r\n\r\n" + NEXT + Talk.head("POST /cgi-bin/echo", "Content-Length: 1") + "x");
        talk.socket.shutdownOutput();
        assertThat(talk.reply().ok()).isEqualTo("2\nhi");
        assertThat(talk.reply().ok()).isEqualTo("alpha");
        assertThat(talk.reply().ok()).isEqualTo("1\nx");
        assertThat(talk.rest()).isEmpty();
    }

    @Test
    void theBytesThatProbeAHalfClosedClientAreItsResponsesOwn() throws IOException {
        GANGWAY.with(
                "cgi-bin/late",
                """
                #!/bin/sh
                until [ -e head ]; do sleep 0.05; done
                printf 'Content-Type: text/plain\\n\\nfirst\\n'
                until [ -e rest ]; do sleep 0.05; done
                printf last
                """);
        talk.ask("GET /cgi-bin/late").socket.shutdownOutput();
        talk.in.mark(10_000);
        assertThat(talk.until("H")).isEqualTo("H");
        GANGWAY.with("cgi-bin/head", "");
        talk.until("first\n\r\n0");
        GANGWAY.with("cgi-bin/rest", "");
        talk.in.reset();
        assertThat(talk.reply().ok()).isEqualTo("first\nlast");
    }

    @Test
    void aClientThatHasLeftIsNoticedBeforeTheResponse() throws IOException {
        String run = Scripts.run();
        talk.ask("GET /cgi-bin/silent?" + run);
        long pid = Scripts.awaitPid(GANGWAY, run);
        talk.close();
        Scripts.awaitEnd(pid);
    }

    @Test
    void aClientThatHasLeftIsNoticedInASilentStream() throws IOException {
        String run = Scripts.run();
        talk.ask("GET /cgi-bin/slow?" + run).until("first\n\r\n");
        long pid = Scripts.awaitPid(GANGWAY, run);
        talk.close();
        Scripts.awaitEnd(pid);
    }
}
