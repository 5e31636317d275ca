package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Sales lines with real programs and files. The module {@code simulation} tests the rules one by one. */
class CacheTest {
    private static final String COUNTS = "response.html('{}', runs)";
    private static final String FOR_AN_HOUR = "g-view; last-checked=1h";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "learned shell never file news editor crowd late twofold",
                            "",
                            """
                    [porthole.crowd]
                    sales = ["g-view; last-checked=1h"]
                    """))
            .with(
                    "portholes/learned",
                    python(
                            "response.html('{} {} {}', runs, 'pgi-get-sales' in request.env, request.env.get('pgi-product'))",
                            FOR_AN_HOUR))
            .with("portholes/shell.cgi", cgi("Content-Type: text/html|Sales-Line: " + FOR_AN_HOUR, "printf $$"))
            .with("portholes/file", python("response.html(open('../story').read())", "g-view; check-file=story"))
            .with("portholes/never", python("request.telegram('anything'); " + COUNTS, FOR_AN_HOUR))
            .with("story", "first")
            .with("portholes/news", python(COUNTS, FOR_AN_HOUR + "; x-tag=news"))
            .with("portholes/editor", python("response.header('X-Purge', 'other, News')"))
            .with(
                    "portholes/late.cgi",
                    cgi(
                            "Content-Type: text/html|X-Purge: twofold",
                            "touch ../said; until [ -e ../write ]; do sleep 0.01; done; printf new >../text"))
            .with("text", "old")
            .with(
                    "portholes/twofold",
                    python(
                            "response.html(open('../text').read())",
                            FOR_AN_HOUR + "; when=kp(a); vary=none; x-tag=twofold",
                            FOR_AN_HOUR + "; vary=none"))
            .with("portholes/crowd", python("wait_for('open'); " + COUNTS));

    private static List<String> ask(int times, String target) {
        return Stream.generate(() -> GANGWAY.get(target).text()).limit(times).toList();
    }

    @Test
    void theThirdRequestIsTheFirstHit() {
        assertThat(ask(4, "/learned"))
                .containsExactly("1 True None", "2 False g-view", "2 False g-view", "2 False g-view");
        assertThat(GANGWAY.get("/learned").header("Cache-Control")).isEqualTo("no-cache");
        assertThat(Stream.of("/learned/path", "/learned?query")
                        .map(target -> GANGWAY.get(target).ok()))
                .containsExactly("3 False g-view", "4 False g-view");
        assertThat(GANGWAY.get("/learned", "Host: other.example").ok()).startsWith("5");
    }

    @Test
    void aShellScriptCanBeCached() {
        List<String> pids = ask(3, "/shell");
        assertThat(pids.get(2)).isEqualTo(pids.get(1)).isNotEqualTo(pids.get(0));
    }

    @Test
    void aRunThatUsesATelegramIsNeverStored() {
        assertThat(ask(4, "/never")).containsExactly("1", "2", "3", "4");
    }

    @Test
    void aChangeToTheCheckedFileEndsIt() {
        assertThat(ask(5, "/file")).containsOnly("first");
        assertThat(runs(GANGWAY, "file")).isEqualTo(2);
        GANGWAY.with("story", "second");
        eventually(() -> assertThat(GANGWAY.get("/file").ok()).isEqualTo("second"));
    }

    @Test
    void aPurgeOrAnEditDropsProducts() {
        assertThat(ask(3, "/news")).containsExactly("1", "2", "2");
        GANGWAY.get("/editor").ok();
        assertThat(ask(2, "/news")).containsExactly("3", "3");
        GANGWAY.with("portholes/news", python("response.html('edited')"));
        eventually(() -> assertThat(GANGWAY.get("/news").ok()).isEqualTo("edited"));
    }

    @Test
    void aPurgeCoversWhatItsProgramChangesLaterAndOnlyItsOwnSalesLine() {
        CompletableFuture<String> edit = meanwhile(() -> GANGWAY.get("/late").ok());
        eventually(() -> assertThat(GANGWAY.site().resolve("said")).exists());
        assertThat(ask(3, "/twofold")).containsOnly("old");
        assertThat(ask(3, "/twofold?a")).containsOnly("old");
        GANGWAY.with("write", "");
        edit.join();
        assertThat(GANGWAY.get("/twofold?a").ok()).isEqualTo("new");
        assertThat(GANGWAY.get("/twofold").ok()).isEqualTo("old");
    }

    @Test
    void requestsThatMissTogetherShareOneRun() throws IOException {
        List<Socket> crowd = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            crowd.add(GANGWAY.client().connect());
            crowd.get(i).getOutputStream().write("GET /crowd HTTP/1.1\r\nHost: h\r\n\r\n".getBytes(UTF_8));
        }
        eventually(() -> assertThat(runs(GANGWAY, "crowd")).isPositive());
        crowd.remove(0).close();
        GANGWAY.with("open", "");
        for (Socket visitor : crowd) {
            try (visitor) {
                assertThat(Reply.read(visitor.getInputStream(), false).ok()).isEqualTo("1");
            }
        }
        assertThat(runs(GANGWAY, "crowd")).isEqualTo(1);
    }
}
