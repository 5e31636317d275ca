package dev.gangway.gopher;

import static dev.gangway.gopher.Wire.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The site's routes on the Gopher listeners. */
class RoutesTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    Holes.LISTEN
                            + """
                            http = "127.0.0.1:0"
                            [cgi]
                            roots = ["web"]
                            [[route]]
                            path = "/news"
                            page = "layout"
                            gopher = true
                            [porthole.story]
                            sales = ["story; last-checked=1h"]
                            [[route]]
                            path = "/files"
                            files = "files"
                            gopher = true
                            [[route]]
                            path = "/files/web-only"
                            files = "files"
                            [[route]]
                            path = "/both"
                            cgi = "both"
                            gopher = true
                            [[route]]
                            path = "/web"
                            cgi = "web"
                            """)
            .with("portholes/layout.html", "<title>News</title><h1>Today</h1><pgi-include pgi-name=\"story\"/>")
            .with(
                    "portholes/story.cgi",
                    """
                    #!/bin/sh
                    printf 'Content-Type: text/html\\n\\n<p>Run %s: <a href="/files/a.txt">more</a>, <a href="/web/x">web</a>' $$
                    """)
            .with("files/a.txt", "plain\n")
            .with("files/web-only/a.txt", "")
            .with("files/sub/index.html", "<a href=\"../a.txt\">up</a>")
            .with("both/echo", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'; env; cat\n")
            .with("both/away", "#!/bin/sh\nprintf 'Location: /web/x\\n\\n'\n")
            .with("web/x", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\nweb only'\n");

    private static String get(String line) {
        return Wire.ask(GANGWAY.port("gopher"), line + "\r\n");
    }

    @Test
    void aPageBecomesAMenuFromTheFragmentCache() {
        List<String> menu = items(get("/news"));
        assertThat(menu).startsWith("iNews TITLE", "i", "iToday", "i").endsWith("0more /files/a.txt");
        assertThat(menu.get(4)).matches("iRun \\d+: more, web");
        assertThat(items(get("/news"))).isEqualTo(menu);
        assertThat(get("/news\t$")).contains("+INFO: 0more\t/files/a.txt\t");
        assertThat(get("/news\t!")).contains("+INFO: 1/news\t/news\t");
    }

    @Test
    void filesPassAsTheyAre() {
        assertThat(get("/files/a.txt")).isEqualTo("plain\n");
        assertThat(items(get("/files/sub"))).containsExactly("0up /files/a.txt");
        try (Wire wire = new Wire(GANGWAY.port("newgopher"))) {
            assertThat(wire.send("/files/a.txt\t\t1-3\r\n0\t\r\n").sized().body())
                    .isEqualTo("lai");
        }
    }

    @Test
    void aProgramSeesTheSearchAsItsQuery() {
        assertThat(get("/both/echo/x?q=\ttwo words").lines())
                .contains("QUERY_STRING=q=two%20words", "PATH_INFO=/x", "REQUEST_SCHEME=gopher");
        assertThat(get("/both/echo\t+\t1\r\n+4\r\ndata"))
                .contains("REQUEST_METHOD=POST")
                .endsWith("data");
    }

    @Test
    void noRequestReachesARouteThatIsNotMarked() {
        assertThat(GANGWAY.get("/both/away").text()).isEqualTo("web only");
        assertThat(Stream.of(
                        "/web/x",
                        "/both/../web/x",
                        "/both/%2e%2e/web/x",
                        "/both/away",
                        "/files/web-only/a.txt",
                        "/files//web-only/a.txt",
                        GANGWAY.site().resolve("web/x").toString()))
                .allSatisfy(selector -> assertThat(get(selector)).startsWith("3"));
    }
}
