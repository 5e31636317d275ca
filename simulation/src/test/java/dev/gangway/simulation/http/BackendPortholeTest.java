package dev.gangway.simulation.http;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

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
              { path = "/streamed", page = "streamed", names = { r-main = "shop" }, stream = true },
            ]
            [porthole]
            shop = { backend = "app" }
            card = { backend = "app", url = "/card/{sku}" }
            offer = { backend = "app", url = "/offer", sales = "g-view; vary=none; last-checked=1h" }
            """);

    @BeforeEach
    void scriptTheIncludes() {
        site.origin("/a").answers("A", HOUR);
        site.origin("/500").answers(500, "trace");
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
