package dev.gangway.simulation.http;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Back ends as the portholes of a page. */
class BackendPortholeTest {
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "<head><pgi-head/></head>[<pgi-include pgi-name=r-main>down</pgi-include>]")
            .start(
                    """
            backend.app.http = "127.0.0.1:1"
            route = [
              { path = "/", backend = "app" },
              { path = "/shop", page = "layout", names = { r-main = "shop" } },
              { path = "/cards", page = "cards" },
              { path = "/app", page = "layout", names = { r-main = "shop" }, documents-only = true, esi-errors = "continue" },
              { path = "/closed", page = "closed", names = { r-main = "shop" }, documents-only = true },
              { path = "/staff/{team}", page = "layout", names = { r-main = "admin" } },
              { path = "/help", page = "layout", names = { r-main = "wiki" } },
              { path = "/streamed", page = "streamed", names = { r-main = "shop" }, stream = true },
            ]
            [porthole]
            shop = { backend = "app" }
            closed = { require = "pr(g-class-staff)" }
            admin = { backend = "app", url = "/admin/{*}?embedded=1", attributes = true }
            wiki = { backend = "app", url = "/wiki/{*}", sales = "g-view; vary=pi,kv(v); last-checked=1h" }
            card = { backend = "app", url = "/card/{sku}" }
            offer = { backend = "app", url = "/offer", sales = "g-view; vary=none; last-checked=1h" }
            """);

    @BeforeEach
    void scriptTheIncludes() {
        site.origin("/a").answers("A", HOUR);
        site.origin("/500").answers(500, "trace");
    }

    @ParameterizedTest
    @CsvSource(
            textBlock =
                    """
            /staff/a,                         /admin/,           /admin/?embedded=1
            /staff/a/users/7/?q=a+b,          /admin/users/7/,   /admin/users/7/?embedded=1&q=a+b
            /staff/%61/p/group%2Frepo,        /admin/p/group/repo, /admin/p/group%2Frepo?embedded=1
            /staff//a/x/../%3F?embedded=0&b,  /admin/?,          /admin/%3F?embedded=1&b
            /help/Main%20Page?v=2&token=3,    /wiki/Main Page,   /wiki/Main%20Page?v=2
            """)
    void aStarInAUrlIsTheRestOfThePagesPath(String page, String path, String asked) {
        var application = site.origin(path).answers("shown");
        assertThat(site.get(page).ok()).endsWith("[shown]");
        assertThat(application.last().target()).isEqualTo(asked);
    }

    @Test
    void onlyADocumentGetsTheLayoutOfARouteThatSaysSo() {
        String document = "<html><head><title>T</title></head><body>#<esi:include src='/500'/></body></html>";
        var app = site.origin("/app").answers(document, ESI, HOUR, "Vary: Accept");
        String own = "<html><head><title>T</title></head><body>2</body></html>";
        for (int i = 0; i < 2; i++) {
            for (Reply page : List.of(site.get("/app"), site.get("/app", "Sec-Fetch-Dest: document"))) {
                assertThat(page.ok()).isEqualTo("<head><title>T</title>\n</head>[1]");
                assertThat(page.header("Vary")).isEqualTo("Sec-Fetch-Dest");
            }
            Reply fetched = site.get("/app", "Sec-Fetch-Dest: empty");
            assertThat(fetched.ok()).isEqualTo(own);
            assertThat(fetched.header("Vary")).isEqualTo("Sec-Fetch-Dest");
        }
        assertThat(site.get("/app?_pgi_only=p-1", "Sec-Fetch-Dest: empty").ok())
                .endsWith("1")
                .doesNotContain("<html>");

        assertThat(site.visitor().post("/app", "a=1", "Sec-Fetch-Dest: iframe").ok())
                .isEqualTo(own.replace('2', '3'));
        assertThat(app.last().method()).isEqualTo("POST");
        site.origin("/shop").answers("s");
        assertThat(site.get("/shop", "Sec-Fetch-Dest: empty").ok()).endsWith("[s]");
    }

    @Test
    void leavingOutTheLayoutDoesNotLeaveOutItsGuard() {
        site.file("portholes/closed.html", "<pgi-include pgi-name=r-main />");
        var app = site.origin("/closed").answers("secret");
        assertThat(site.get("/closed", "Sec-Fetch-Dest: empty").status()).isEqualTo(403);
        assertThat(app.count()).isZero();
    }

    @Test
    void aDownloadThatCarriesACookieLosesItsLifetimeForACdn() {
        site.origin("/shop/a.pdf")
                .answers("pdf", "Content-Type: application/pdf", "Set-Cookie: a=b", "Edge-Control: max-age=600");
        Reply reply = site.get("/shop/a.pdf");
        assertThat(reply.header("Cache-Control")).startsWith("private");
        assertThat(reply.headers("Edge-Control")).isEmpty();
    }

    @Test
    void aRunUnderASalesLineHasAnAddressThatIsNobodys() {
        var wiki = site.origin("/wiki/").answers("shown");
        site.visitor().with("REMOTE_ADDR", "203.0.113.9").get("/help").ok();
        assertThat(wiki.last().header("X-Forwarded-For")).isEqualTo("192.0.2.1");
    }

    @Test
    void theAttributesOfADocumentJoinTheLayoutsIfThePortholeSaysSo() {
        site.file(
                "portholes/layout.html",
                "<html lang=en><title>T</title><body class='site dark' onload=a()><pgi-include pgi-name=r-main /></body>");
        String document =
                "<html lang=de dir=rtl><body class=\"dark admin\" data-x='\"é\" &amp;' onload=b() hidden \"><p>A</p></body></html>";
        site.origin("/admin/").answers(document, HOUR);
        site.origin("/shop").answers(document, HOUR);

        assertThat(site.texts(2, "/staff/a"))
                .containsOnly(
                        "<html lang=\"en\" dir=\"rtl\"><title>T</title><body class=\"site dark admin\" onload=\"a()\n;b()\""
                                + " data-x=\"&quot;é&quot; &amp;\" hidden=\"\"><p>A</p></body>");
        assertThat(site.trace("/staff/a").toString())
                .contains("the lang of its <html> gives way", "its name is malformed")
                .doesNotContain("its title");
        assertThat(site.get("/shop").ok())
                .isEqualTo("<html lang=en><title>T</title><body class='site dark' onload=a()><p>A</p></body>");
        assertThat(site.trace("/shop").toString()).contains("set attributes = true");

        site.file("portholes/layout.html", "<pgi-include pgi-name=r-main />");
        assertThat(site.get("/staff/a").ok()).isEqualTo("<p>A</p>");
        site.assertLogged("porthole admin", "<body> are left out, because the layout has no such tag");
    }

    @Test
    void aStreamedPageLearnsToWaitForAPortholeWithAttributes() {
        site.file("portholes/streamed.html", "<body><pgi-include pgi-name=r-main /><pgi-include pgi-name=admin />");
        site.origin("/streamed").answers("m");
        var admin = site.origin("/admin/").holds();
        Reply first = site.get("/streamed");
        admin.last().answer("<body class=admin>a</body>");
        assertThat(first.ok()).isEqualTo("<body>ma");
        site.assertLogged("porthole admin", "<body> are left out, since the head of this streamed page had been sent");

        Reply second = site.get("/streamed");
        admin.last().answer("<body class=admin>a</body>");
        assertThat(second.ok()).isEqualTo("<body class=\"admin\">ma");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a{*}", "/a?b=/{*}", "/{*}/{*}", "{*}"})
    void aStarMayStandOnlyOnceAndAfterASlashOfThePath(String url) {
        assertThat(UrlTemplate.parse(url)).isEmpty();
    }

    @Test
    void aBackEndIsThePrimaryOfALayout() {
        site.origin("/shop/hats")
                .answers(
                        "<html><head><title>Hats</title></head><body>#<esi:include src=\"/a\"/><pgi-include pgi-name=offer/></body></html>",
                        ESI,
                        HOUR);
        String page = "<head><title>Hats</title>\n</head>[1A<pgi-include pgi-name=offer/>]";
        assertThat(site.get("/shop/hats?x").ok()).isEqualTo(page);
        assertThat(site.get("/shop/hats?x").ok()).isEqualTo(page);
        site.visitor().post("/shop/hats?x", "a=1").ok();
        assertThat(site.get("/shop/hats?x").ok()).isEqualTo(page.replace("1A", "3A"));

        site.origin("/shop/broken").answers("<esi:include src=\"/500\"/>", ESI);
        assertThat(site.get("/shop/broken").statusAndText()).isEqualTo("502 <head></head>[down]");
    }

    @Test
    void aFeedHasItsTagsObeyedAndThoseInAHeadAreReported() {
        site.origin("/shop/feed")
                .answers("<feed><esi:include src=\"/a\"/></feed>", ESI, "Content-Type: application/atom+xml");
        Reply feed = site.get("/shop/feed");
        assertThat(feed.ok() + feed.headers("Content-Type")).isEqualTo("<feed>A</feed>[application/atom+xml]");

        site.origin("/shop/head").answers("<head><script><esi:include src=\"/a\"/></script></head><body>b</body>", ESI);
        site.get("/shop/head").ok();
        site.assertLogged("porthole shop", "only in the body");
    }

    @Test
    void aCachedDownloadAnswersACondition() {
        var logo = site.origin("/shop/logo").answers("png", HOUR, "Content-Type: image/png", "ETag: \"e\"");
        site.get("/shop/logo").ok();
        assertThat(site.get("/shop/logo", "If-None-Match: \"e\"").status()).isEqualTo(304);
        assertThat(logo.count()).isOne();
    }

    @Test
    void aStreamedPageSendsNoPartThatAnIncludeMayYetFail() {
        site.file(
                "portholes/streamed.html",
                "<pgi-include pgi-name=r-main>down</pgi-include> <pgi-include pgi-name=card sku=late>none</pgi-include>");
        site.origin("/streamed").answers("main");
        site.origin("/card/late")
                .answers(
                        "<esi:try><esi:attempt>1<esi:include src=\"/late\"/></esi:attempt><esi:except>2</esi:except></esi:try>",
                        ESI);
        var late = site.origin("/late").holds();
        Reply reply = site.get("/streamed");
        site.pass(ofSeconds(1));
        assertThat(reply.textSoFar()).isEqualTo("main ");
        late.last().answer(500, "");
        assertThat(reply.ok()).isEqualTo("main 2");

        late.answers(500, "");
        site.origin("/streamed/broken").answers("1<esi:include src=\"/500\"/>", ESI);
        assertThat(site.get("/streamed/broken").statusAndText()).isEqualTo("502 down 2");
    }

    @Test
    void aBackEndMayLogAVisitorInAsAPortholeAndNotAsARoute() {
        var porthole = site.origin("/shop/login").answers("in", "Preferon-Add: g-user-ann", HOUR);
        site.origin("/login").answers("in", "Preferon-Add: g-class-admin");
        Visitor ann = site.visitor();
        Stream.of("/shop/login", "/login", "/shop/login")
                .forEach(path -> ann.get(path).ok());
        assertThat(porthole.last().header("PGI-Preferons")).isEqualTo("g-user-ann");
    }

    @Test
    void portholesAreCachedByTheirUrlsOrByTheirSalesLines() {
        site.file(
                "portholes/cards.html",
                "<pgi-include pgi-name=card sku='a b'/> <pgi-include pgi-name=card sku=gone>none</pgi-include>"
                        + " <pgi-include pgi-name=card sku=..>refused</pgi-include> <pgi-include pgi-name=offer />");
        var card = site.origin("/card/a b").answers("card#", HOUR, "xkey: sku:a");
        var offer = site.origin("/offer").answers("offer#", "xkey: Offers");
        assertThat(site.get("/cards/one").ok()).isEqualTo("card1 none refused offer1");
        assertThat(site.get("/cards/two?q", "Cookie: a=b").ok()).isEqualTo("card1 none refused offer1");

        site.purge(new Purge.Tag("Offers", false));
        assertThat(site.get("/cards", "Cookie: a=b").ok()).isEqualTo("card1 none refused offer2");
        assertThat(offer.last().header("Cookie")).isEmpty();

        offer.answers("offer#", "Surrogate-Control: no-store");
        site.purge(new Purge.Tag("Offers", false));
        assertThat(site.get("/cards").ok() + site.get("/cards").ok()).contains("offer3", "offer4");
        assertThat(card.last().target()).isEqualTo("/card/a%20b");
    }
}
