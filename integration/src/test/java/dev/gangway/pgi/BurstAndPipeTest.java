package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.inMode;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.isAlive;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Output that takes over the response, and output that passes through other portholes. */
class BurstAndPipeTest {
    private static final String MAY_BURST =
            """
            if request.key in request.query.get('burst', '') and (request.fronted or request.key != 'third'):
                response.header('Status', 201).header('Content-Disposition', 'inline').burst('text/x-' + request.key, [b'data'], 4)""";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "piped refused",
                            "json endless large cut popup feed markdown trickle",
                            """
                    [[route]]
                    path = "/rivals"
                    page = "rivals"
                    names = { r-main = "main" }
                    front = ["third"]
                    [porthole.source]
                    pipes = ["wrap", "shout"]
                    [porthole.markdown]
                    pipes = ["wrap"]
                    [porthole.misplumbed]
                    pipes = ["json"]
                    [limits]
                    fragment = "1MiB"
                    """))
            .with("portholes/layout.html", LAYOUT)
            .with("portholes/rivals.html", include("first", "second", "r-main", "third"))
            .with("portholes/first", python("time.sleep(0.05)\n" + MAY_BURST))
            .with("portholes/second", python(MAY_BURST))
            .with("portholes/third", python(MAY_BURST))
            .with("portholes/main", python(MAY_BURST))
            .with("portholes/json.cgi", cgi("Content-Type: application/json", "printf '{}'"))
            .with(
                    "portholes/endless",
                    shell(
                            "nonpersist",
                            "block; echo $$ >../endless; printf 'Content-Type: text/plain\\n\\n'; exec yes"))
            .with(
                    "portholes/large",
                    python("response.burst('application/zip', (bytes([i]) * 65536 for i in range(200)), 200 * 65536)"))
            .with(
                    "portholes/cut",
                    shell(
                            "wide",
                            "block; printf 'Content-Type: text/csv\\nContent-Length: 100\\n\\nhalf'; while [ ! -e ../cut ]; do sleep 0.01; done"))
            .with(
                    "portholes/trickle",
                    python(
                            "response.burst('text/csv', (wait_for(name) or b'row' for name in ('portholes', 'heard')), 6)"))
            .with("portholes/popup", python("response.header('Burst', 1).html('alone ').include('leaf')"))
            .with("portholes/leaf.html", "leaf")
            .with(
                    "portholes/feed",
                    python(
                            "response.header('Content-Type', 'application/atom+xml').html('{}', runs)",
                            "g-view; last-checked=1h"))
            .with("portholes/piped.html", "<pgi-head/>" + include("source"))
            .with(
                    "portholes/source.cgi",
                    cgi(
                            "Content-Type: text/html|Sales-Line: g-view; last-checked=1h",
                            "printf '<head><link x></head><body>words</body>'"))
            .with("portholes/markdown.cgi", cgi("Content-Type: text/markdown", "printf '*'"))
            .with(
                    "portholes/wrap",
                    inMode(
                            "normal",
                            "response.html('({} {} {})', request.env['content-type'], request.body.read().decode(), runs).include('leaf')"))
            .with("portholes/shout", inMode("nonpersist", "response.write(request.body.read().upper())"))
            .with("portholes/refused.html", include("misplumbed"))
            .with("portholes/misplumbed.html", "text");

    @ParameterizedTest
    @CsvSource({"second,second", "second+first,first", "first+main,main", "first+main+third&_pgi_front=third,third"})
    void amongBurstsTheFrontedThenThePrimaryThenTheFirstWins(String query, String winner) {
        Reply reply = GANGWAY.get("/rivals?burst=" + query);
        assertThat(List.of(
                        reply.status(),
                        reply.header("Content-Type"),
                        reply.header("Content-Disposition"),
                        reply.header("Burst"),
                        reply.text()))
                .containsExactly(201, "text/x-" + winner, "inline", "", "data");
    }

    @Test
    void aPrimaryThatIsNotHtmlBurstsByItself() {
        Reply reply = GANGWAY.get("/json");
        assertThat(List.of(reply.ok(), reply.header("Content-Type"))).containsExactly("{}", "application/json");
    }

    @Test
    void anHtmlBurstMayInclude() {
        assertThat(GANGWAY.get("/popup").ok()).isEqualTo("alone leaf");
    }

    @Test
    void aBurstCanBeCached() {
        assertThat(Stream.generate(() -> GANGWAY.get("/feed").ok()).limit(3)).containsExactly("1", "2", "2");
    }

    @Test
    void aBurstIsNotBoundByTheFragmentLimit() {
        for (int i = 0; i < 2; i++) {
            byte[] bytes = GANGWAY.get("/large").bytes();
            assertThat(bytes.length).isEqualTo(200 * 65536);
            assertThat(IntStream.range(0, bytes.length).allMatch(at -> bytes[at] == (byte) (at >> 16)))
                    .isTrue();
        }
    }

    @Test
    void aBurstStreamsAndEndsWithItsVisitor() throws IOException {
        try (Socket visitor = GANGWAY.client().connect()) {
            visitor.getOutputStream().write("GET /endless HTTP/1.0\r\n\r\n".getBytes(UTF_8));
            visitor.getInputStream().skipNBytes(20 << 20);
            assertThat(visitor.getInputStream().readNBytes(3)).asString(UTF_8).contains("y\n");
        }
        eventually(() -> assertThat(isAlive(GANGWAY.site().read("endless"))).isFalse());
    }

    @Test
    void eachPieceOfABurstGoesOutAsItIsMade() throws IOException {
        try (Socket visitor = GANGWAY.client().connect()) {
            visitor.getOutputStream().write("GET /trickle HTTP/1.0\r\n\r\n".getBytes(UTF_8));
            Reply.read(visitor.getInputStream(), true).ok();
            assertThat(visitor.getInputStream().readNBytes(3)).asString(UTF_8).isEqualTo("row");
            GANGWAY.with("heard", "");
            assertThat(visitor.getInputStream().readAllBytes()).asString(UTF_8).isEqualTo("row");
        }
    }

    @Test
    void aBurstThatIsCutShortDoesNotLookWhole() throws IOException {
        try (Socket visitor = GANGWAY.client().connect()) {
            visitor.getOutputStream().write("GET /cut HTTP/1.1\r\nHost: h\r\n\r\n".getBytes(UTF_8));
            assertThat(Reply.read(visitor.getInputStream(), true).header("Content-Length"))
                    .isEqualTo("100");
            GANGWAY.with("cut", "");
            assertThat(visitor.getInputStream().readAllBytes()).asString(UTF_8).isEqualTo("half");
        }
    }

    @Test
    void aChainIsPipedInOrderCachedWholeAndExpandedLast() {
        GANGWAY.get("/piped");
        String stored = GANGWAY.get("/piped").ok();
        assertThat(stored).matches("<link x>\n\\(TEXT/HTML; CHARSET=UTF-8 WORDS \\d+\\)leaf");
        assertThat(GANGWAY.get("/piped").ok()).isEqualTo(stored);
        GANGWAY.with("portholes/shout", inMode("wide", "response.html('new pipe')"));
        eventually(() -> assertThat(GANGWAY.get("/piped").ok()).endsWith("new pipe"));
    }

    @Test
    void aPrimaryThatAPipeTurnsIntoHtmlDoesNotBurst() {
        assertThat(GANGWAY.get("/markdown").ok()).matches("\\[\\(text/markdown \\* \\d+\\)leaf]");
    }

    @Test
    void aCgiPortholeCannotBeAPipe() {
        assertThat(GANGWAY.get("/refused").ok()).isEqualTo("no misplumbed");
        GANGWAY.awaitLog("its pipe json: a cgi porthole cannot be a pipe");
    }
}
