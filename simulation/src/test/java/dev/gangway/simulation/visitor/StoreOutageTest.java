package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a visitor with a session gets while the store cannot be read. */
class StoreOutageTest {
    private static final String HOUR = "Cache-Control: public, max-age=3600";
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";
    private static final String SITE =
            """
            backend.app = { http = "127.0.0.1:1" }
            route = [
              { path = "/login", page = "login" },
              { path = "/template", page = "plain" },
              { path = "/product", page = "layout", names = { part = "product" } },
              { path = "/skin", page = "layout", names = { part = "skin" } },
              { path = "/words", page = "layout", names = { part = "words" } },
              { path = "/live", page = "layout", names = { part = "live" } },
              { path = "/streamed", page = "layout", names = { part = "live" }, stream = true },
              { path = "/members", page = "layout", names = { part = "members" } },
              { path = "/remote", page = "layout", names = { part = "remote" } },
              { path = "/app", backend = "app" },
              { path = "/guarded", backend = "app", require = "!pr(g-class-banned)" },
              { path = "/blog", backend = "app", cookies = { private = ["login"] } },
              { path = "/old", backend = "app", lifetime = "1h" },
            ]
            [porthole]
            login.scripted = true
            live.scripted = true
            product.scripted = true
            skin.scripted = true
            words.scripted = true
            members = { scripted = true, require = "!pr(g-class-banned)" }
            remote = { backend = "app", url = "/app/public" }
            """;

    @RegisterExtension
    final Simulation site = new Simulation();

    private final Visitor ann = site.visitor();

    private void start(String more) {
        site.file("portholes/plain.html", "plain");
        site.file("portholes/layout.html", "[<pgi-include pgi-name=part>fallback</pgi-include>]");
        site.start(SITE + more);
        site.porthole("login").answers("", "Preferon-Add: g-user-ann");
        site.porthole("live").answers("live");
        site.porthole("product").answers("product", "Sales-Line: g-view; last-checked=1h");
        site.porthole("members").answers("members", "Sales-Line: g-view; last-checked=1h");
        site.porthole("skin").answers("skin", "Sales-Line: g-view; last-checked=1h; vary=pr(g-skin-*)");
        site.porthole("words").answers("words", "Sales-Line: g-view; last-checked=1h; vary=pr(x-lang-*)");
        site.origin("/app/public").answers("public", HOUR);
        site.origin("/app/varied").answers("varied", HOUR, "Vary: PGI-Preferons");
        site.origin("/app/own").answers("own");
        site.origin("/app/esi").answers("(<esi:include src='/app/public'/>)", HOUR, ESI);
        site.origin("/guarded").answers("guarded", HOUR);
        site.origin("/blog").answers("blog", HOUR);
        site.origin("/old").answers("old");
        ann.get("/login").ok();
    }

    /** Has strangers fill the cache with a URL, and then breaks the store. */
    private void warmAndBreak(String path) {
        site.texts(2, path);
        site.breakStore();
    }

    @ParameterizedTest
    @CsvSource({
        "/template, plain",
        "/product, [product]",
        "/remote, [public]",
        "/app/public, public",
        "/app/esi, (public)"
    })
    void whatDependsOnNoSessionIsServedAndStillUsesTheSession(String path, String text) {
        start("");
        int loads = site.sessionLoads();
        assertThat(ann.get(path).ok()).isEqualTo(text);
        assertThat(site.sessionLoads()).isEqualTo(loads + 1);
        warmAndBreak(path);
        Reply reply = ann.get(path);
        assertThat(reply.ok()).isEqualTo(text);
        assertThat(reply.headers("Set-Cookie")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "/skin",
        "/words",
        "/live",
        "/streamed",
        "/members",
        "/login",
        "/app/varied",
        "/app/own",
        "/guarded",
        "/blog",
        "/old"
    })
    void whatDependsOnTheSessionIsNeverGuessed(String path) {
        start("");
        warmAndBreak(path);
        assertThat(site.get(path).status()).isEqualTo(200);
        assertThat(ann.get(path).status()).isEqualTo(503);
    }

    @ParameterizedTest
    @CsvSource({"/app/own", "/app/varied", "/guarded", "/live"})
    void anIncludeThatDependsOnTheSessionFailsItsPage(String included) {
        start("");
        site.origin("/app/page").answers("<esi:include src='" + included + "' onerror='continue'/>", HOUR, ESI);
        warmAndBreak("/app/page");
        assertThat(ann.get("/app/page").status()).isEqualTo(503);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    "en", "de" | /product    | 200
                    "en", "de" | /words      | 503
                    "en", "de" | /app/public | 503
                    "en", "de" | /remote     | 503
                    "en"       | /words      | 200
                    "en"       | /app/public | 200
                    """)
    void theSessionMayHaveChosenAnotherLanguage(String offered, String path, int status) {
        start("[language]\noffered = [" + offered + "]\n");
        warmAndBreak(path);
        assertThat(ann.get(path).status()).isEqualTo(status);
    }

    @Test
    void whatIsTheSameForEveryoneIsMadeAnew() {
        start("");
        site.texts(2, "/app/public");
        warmAndBreak("/product");
        site.pass(Duration.ofHours(2));
        assertThat(ann.get("/product").ok()).isEqualTo("[product]");
        assertThat(ann.get("/app/public").ok()).isEqualTo("public");
        assertThat(site.get("/app/public").ok()).isEqualTo("public");
        assertThat(site.origin("/app/public").count()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"/app/varied", "/app/own", "/app/lasting"})
    void aResponseThatWasMadeWithoutThePreferonsIsNeitherSentNorKeptUnlessItIsPublic(String path) {
        start("");
        site.origin("/app/lasting").answers("lasting", "Cache-Control: max-age=3600", "Set-Cookie: a=1");
        site.breakStore();
        for (int turn = 0; turn < 2; turn++) {
            Reply reply = ann.get(path);
            assertThat(reply.status()).isEqualTo(503);
            assertThat(reply.headers("Set-Cookie")).isEmpty();
        }
        int calls = site.origin(path).count();
        assertThat(ann.post(path, "a=1").status()).isEqualTo(503);
        assertThat(site.origin(path).count()).isEqualTo(calls);
    }

    @Test
    void aProductThatWouldChangeTheSessionDoesNotReplaceIt() {
        start("");
        warmAndBreak("/product");
        site.pass(Duration.ofHours(2));
        site.porthole("product").answers("product", "Sales-Line: g-view; last-checked=1h", "Preferon-Add: g-skin-dark");
        assertThat(ann.get("/product").status()).isEqualTo(503);
        assertThat(site.sessions()).isOne();
    }
}
