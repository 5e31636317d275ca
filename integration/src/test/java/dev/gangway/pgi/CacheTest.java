package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shopping, as visitors see it. Each porthole shows how often it has been run. */
class CacheTest {
    private static final String COUNTS = "response.html('{}', runs)";
    private static final String FOR_AN_HOUR = "g-view; last-checked=1h";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "learned configured shell withheld products login frame posted never bad changing file news editor aged stale crowd racing late twofold",
                            "",
                            """
                    [[route]]
                    path = "/uncached"
                    page = "opted-out"
                    cache = false
                    [porthole.configured]
                    sales = ["g-view; vary=none; last-checked=1h"]
                    [porthole.crowd]
                    sales = ["g-view; last-checked=1h"]
                    [porthole.racing]
                    sales = ["g-view; last-checked=1h; x-tag=news"]
                    """))
            .with(
                    "portholes/learned",
                    python(
                            "response.html('{} {} {}', runs, 'pgi-get-sales' in request.env, request.product)",
                            FOR_AN_HOUR))
            .with("portholes/configured", python(COUNTS, "ignored; when=f"))
            .with("portholes/opted-out", python(COUNTS, FOR_AN_HOUR))
            .with("portholes/shell.cgi", cgi("Content-Type: text/html|Sales-Line: " + FOR_AN_HOUR, "printf $$"))
            .with(
                    "portholes/withheld",
                    python("response.html('{}', request.env)", "g-view; vary=kv(page),pr(g-skin-*); last-checked=1h"))
            .with(
                    "portholes/products",
                    python(
                            "response.html('{} {} {}', request.product, request.preferons, runs)",
                            "g-edit; when=pr(g-user-*)&kv(mode,edit)",
                            "g-view; when=!kp(plain); vary=pr(g-user-*); last-checked=1h"))
            .with("portholes/login", python("response.header('Preferon-Set', request.query['as'])"))
            .with("portholes/frame", python("response.html('{} ', runs).include('live')", FOR_AN_HOUR))
            .with("portholes/live", python(COUNTS))
            .with("portholes/posted", python(COUNTS, FOR_AN_HOUR))
            .with(
                    "portholes/never",
                    python(
                            """
                    name, _, value = request.query['do'].partition(':')
                    request.telegram('anything') if name == 'telegram' else response.header(name, value)
                    response.html('{}', runs)""",
                            FOR_AN_HOUR))
            .with("portholes/bad", python(COUNTS, FOR_AN_HOUR, "g-edit; when=pr(g-user-*; last-checked=1h"))
            .with(
                    "portholes/changing",
                    python("response.header('Sales-Line', open('../line').read()).html('{}', runs)"))
            .with("portholes/file", python("response.html(open('../story').read())", "g-view; check-file=story"))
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
            .with("portholes/aged", python(COUNTS, "g-view; last-checked=200ms"))
            .with(
                    "portholes/stale",
                    python("response.html(open('../stock').read())", "g-view; last-checked=50ms; x-stale=1h"))
            .with("stock", "old")
            .with("portholes/crowd", python("wait_for('open'); " + COUNTS))
            .with("portholes/racing", python("wait_for('finish'); " + COUNTS));

    private static List<String> ask(int times, String target) {
        return Stream.generate(() -> GANGWAY.get(target).text()).limit(times).toList();
    }

    private static Client loggedIn(String preferons) {
        Client client = GANGWAY.client();
        client.get("/login?as=" + preferons).ok();
        return client;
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
    void theSalesSettingWinsAndSavesARequest() {
        assertThat(ask(2, "/configured")).containsExactly("1", "1");
        assertThat(GANGWAY.get("/configured/any?thing").ok()).isEqualTo("1");
    }

    @Test
    void aShellScriptCanBeCached() {
        List<String> pids = ask(3, "/shell");
        assertThat(pids.get(2)).isEqualTo(pids.get(1)).isNotEqualTo(pids.get(0));
    }

    @Test
    void aRouteMayOptOutAndAPostUsesNoCache() {
        assertThat(ask(3, "/uncached")).containsExactly("1", "2", "3");
        assertThat(GANGWAY.get("/uncached").header("Cache-Control")).isEqualTo("private, no-cache");
        assertThat(ask(3, "/posted")).containsExactly("1", "2", "2");
        assertThat(GANGWAY.client().post("/posted", "").ok()).isEqualTo("3");
        assertThat(GANGWAY.get("/posted").ok()).isEqualTo("2");
    }

    @Test
    void aProductsRunSeesNothingOfWhoAskedForIt() {
        Client visitor = loggedIn("g-user-secret,g-skin-dark");
        visitor.cookies().put("mine", "secret");
        String target = "/withheld/secret?token=secret&page=2";
        assertThat(visitor.get(target, "User-Agent: secret").ok())
                .contains("g-user-secret", "mine=secret", "remote-addr")
                .doesNotContain("gangway=");
        Reply product = visitor.get(target, "User-Agent: secret");
        assertThat(product.ok()).contains("g-skin-dark", "page=2").doesNotContain("secret", "remote-addr");
        assertThat(product.header("Cache-Control")).isEqualTo("private, no-cache");
        assertThat(loggedIn("g-skin-dark").get("/withheld?page=2").ok()).isEqualTo(product.text());
    }

    @Test
    void theFirstLineThatHoldsNamesTheProduct() {
        Client one = loggedIn("g-user-1");
        Client two = loggedIn("g-user-2");
        one.get("/products");
        assertThat(Stream.of(one, two, one, two)
                        .map(client -> client.get("/products").ok().replace("&#x27;", "")))
                .containsExactly(
                        "g-view [g-user-1] 2", "g-view [g-user-2] 3", "g-view [g-user-1] 2", "g-view [g-user-2] 3");
        assertThat(Stream.of(one, one)
                        .map(client -> client.get("/products?mode=edit").ok().replaceAll("\\[.*] ", "")))
                .containsExactly("g-edit 4", "g-edit 5");
        assertThat(ask(2, "/products?plain")).containsExactly("None [] 6", "None [] 7");
    }

    @Test
    void whatIsKeptIsTheOutputBeforeItsIncludes() {
        assertThat(ask(4, "/frame")).containsExactly("1 1", "2 2", "2 3", "2 4");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Set-Cookie:a=b",
                "Preferon-Add:a",
                "Session:clear",
                "X-Purge:a",
                "telegram",
                "Cache-Control:private",
                "Cache-Control:no-store"
            })
    void someResponsesAreNeverStored(String act) {
        assertThat(ask(4, "/never?do=" + act)).doesNotHaveDuplicates();
    }

    @Test
    void otherResponsesOfTheSamePortholeAre() {
        List<String> pages = ask(3, "/never?do=Status:404");
        assertThat(pages.get(2)).isEqualTo(pages.get(1));
    }

    @Test
    void oneBadLineMeansNoCaching() {
        assertThat(ask(4, "/bad")).containsExactly("1", "2", "3", "4");
        GANGWAY.awaitLog("porthole bad: bad sales line at column 25", "expected )");
    }

    @Test
    void newLinesReplaceTheOldAndOnlyALifetimeAppliesAtOnce() {
        GANGWAY.with("line", "g-view; last-checked=1h");
        assertThat(ask(3, "/changing")).containsExactly("1", "2", "2");
        GANGWAY.with("line", "g-view; last-checked=2h");
        assertThat(ask(2, "/changing?lifetime")).containsExactly("3", "3");
        GANGWAY.with("line", "g-view; vary=kv(*); last-checked=2h");
        assertThat(ask(3, "/changing?vary")).containsExactly("4", "5", "5");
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
    void aPurgeCatchesARunUnderWay() {
        CompletableFuture<String> early = meanwhile(() -> GANGWAY.get("/racing").ok());
        eventually(() -> assertThat(runs(GANGWAY, "racing")).isEqualTo(1));
        GANGWAY.get("/editor").ok();
        GANGWAY.with("finish", "");
        assertThat(early.join()).isEqualTo("1");
        assertThat(ask(2, "/racing")).containsExactly("2", "2");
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
    void ageEndsIt() {
        eventually(() -> assertThat(GANGWAY.get("/aged").ok()).isEqualTo("4"));
    }

    @Test
    void aStaleProductStandsInWhileItsPortholeFails() throws IOException {
        assertThat(ask(3, "/stale")).containsOnly("old");
        Files.delete(GANGWAY.site().resolve("stock"));
        eventually(() -> {
            assertThat(GANGWAY.get("/stale").text()).isEqualTo("old");
            assertThat(GANGWAY.log()).contains("its stale product stands in");
        });
        assertThat(GANGWAY.log()).doesNotContain("GET /stale: porthole");
        GANGWAY.with("stock", "new");
        eventually(() -> assertThat(GANGWAY.get("/stale").ok()).isEqualTo("new"));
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
