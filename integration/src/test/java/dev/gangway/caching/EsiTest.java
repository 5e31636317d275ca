package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** ESI in the responses of routes, and back ends as portholes. */
class EsiTest {
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    static final Application APP = new Application()
            .on("/a", "A", HOUR)
            .on("/always/b", "B", HOUR)
            .on("/json", "{\"a\":\"<é>\"}", "Content-Type: application/json")
            .on("/nested", "(<esi:include src=\"/a\"/>)", ESI)
            .on("/needs", "(<esi:include src=\"/500\"/>)", ESI)
            .on("/500", asked -> answer(500, "trace"))
            .on("/302", asked -> answer(302, "moved", "Location: /a"));

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    APP.settings(
                            """
            route = [
                { path = "/", backend = "app" },
                { path = "/always", backend = "app", esi = true },
                { path = "/static", files = "static" },
                { path = "/shop", page = "layout", names = { r-main = "shop" } },
                { path = "/cards", page = "cards" },
                { path = "/streamed", page = "streamed", names = { r-main = "shop" }, stream = true },
                { path = "/cycle", page = "cycle" },
            ]
            [porthole.shop]
            backend = "app"
            [porthole.card]
            backend = "app"
            url = "/card/{sku}"
            [porthole.offer]
            backend = "app"
            url = "/offer"
            sales = "g-view; vary=none; last-checked=1h"
            """))
            .with("static/f.txt", "<file>")
            .with("portholes/layout.html", "<head><pgi-head/></head>[<pgi-include pgi-name=r-main>down</pgi-include>]")
            .with(
                    "portholes/streamed.html",
                    "<pgi-include pgi-name=r-main>down</pgi-include> <pgi-include pgi-name=card sku=late>none</pgi-include>")
            .with("portholes/cycle.html", "<pgi-include pgi-src=/cycling>end</pgi-include>")
            .with(
                    "portholes/cards.html",
                    "<pgi-include pgi-name=card sku='a b'/> <pgi-include pgi-name=card sku=gone>none</pgi-include> <pgi-include pgi-name=card sku=..>refused</pgi-include> <pgi-include pgi-name=offer />");

    private static Reply page(String template, String... headers) {
        String path = "/" + UUID.randomUUID();
        APP.on(path, template, Stream.concat(Stream.of(ESI), Stream.of(headers)).toArray(String[]::new));
        return GANGWAY.get(path);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            1<esi:include src="/a"/>2                                                | 1A2
            <esi:include src='a'></esi:include><ESI:INCLUDE SRC=/a/>                 | AA
            <esi:include src="http://elsewhere.invalid/a"/>                          | A
            <script>x=<esi:include src="/json"/></script>                            | <script>x={"a":"<é>"}</script>
            <esi:include src="/nested"/><esi:include src="/static/f.txt"/>           | (A)<file>
            1<esi:remove><esi:include src="/500"/></esi:remove>2                     | 12
            1<esi:comment text="a > b"/>2                                            | 12
            <!--esi <b><esi:include src="/a"/></b>--><!-- <esi:include src="/a"/> --> | ` <b>A</b><!-- <esi:include src="/a"/> -->`
            <esi:include src="/500" alt="/a"/>                                       | A
            1<esi:include src="/302" alt="/none" onerror="continue"/>2               | 12
            <esi:include src="/needs" alt="/a"/>                                     | A
            <esi:try> <esi:attempt>1<esi:include src="/a"/></esi:attempt><esi:except>2</esi:except></esi:try>     | 1A
            <esi:try><esi:attempt>1<esi:include src="/needs"/></esi:attempt><esi:except>2<esi:include src="/a"/></esi:except></esi:try> | 2A
            <!--#include virtual="/a" --><pgi-include pgi-name="card"/>              | <!--#include virtual="/a" --><pgi-include pgi-name="card"/>
            """)
    void tagsAreObeyed(String template, String shown) {
        assertThat(page(template).ok()).isEqualTo(shown);
    }

    @ParameterizedTest
    @ValueSource(strings = {"src='/500'", "src='/302'", "src='/needs'", "src='/500' alt='/none'", ""})
    void anIncludeThatIsRequiredFailsThePage(String attributes) {
        Reply reply = page("1<esi:include " + attributes + "/>");
        assertThat(reply.status() + reply.text()).isEqualTo("502502 Bad Gateway\n");
    }

    @Test
    void tagsCountOnlyWhereTheyAreAskedFor() {
        String template = "<esi:include src=\"b\"/>";
        APP.on("/plain", template)
                .on("/always/page", template)
                .on("/always/image", template, "Content-Type: image/png");
        APP.on(
                "/ssi",
                "<!--#include virtual=\"/a\" --><esi:include src=\"/a\"/>",
                "Surrogate-Control: content=\"SSI/1.0\"");
        assertThat(Stream.of("/plain", "/always/page", "/always/image", "/ssi")
                        .map(path -> GANGWAY.get(path).ok()))
                .containsExactly(template, "B", template, "AA");
        assertThat(APP.last("/plain").header("Surrogate-Capability")).contains("gangway=\"ESI/1.0\"");
    }

    @Test
    void aTagThatIsNotSupportedIsNamed() {
        assertThat(page("<esi:vars>$(HTTP_HOST)</esi:vars>").ok()).isEqualTo("<esi:vars>$(HTTP_HOST)</esi:vars>");
        GANGWAY.awaitLog("esi:vars is not supported");
    }

    @Test
    void includesAreAskedForAtOnceByGetAsTheVisitor() {
        CountDownLatch both = new CountDownLatch(2);
        APP.on("/met", asked -> {
            both.countDown();
            Application.await(both);
            return answer(
                    200,
                    asked.method() + asked.target() + asked.header("Cookie") + asked.header("If-None-Match"),
                    "Set-Cookie: c" + asked.number() + "=1");
        });
        APP.on(
                "/posted",
                "<esi:include src=\"/met?a&copy=1\"/> <esi:include src=\"/met?b&amp;c\"/>",
                ESI,
                "Content-Type: text/plain; charset=koi8-r",
                "X-Own: 1");
        Reply reply = GANGWAY.client().post("/posted", "a=1", "Cookie: k=v", "If-None-Match: x");
        assertThat(reply.ok()).isEqualTo("GET/met?a&copy=1k=v GET/met?b&ck=v");
        assertThat(reply.headers("Set-Cookie")).containsExactlyInAnyOrder("c1=1", "c2=1");
        assertThat(reply.header("Content-Type") + reply.header("X-Own")).isEqualTo("text/plain; charset=koi8-r1");
    }

    @Test
    void aPageIsCachedNoLongerThanItsStrictestPart() {
        APP.on("/minute", "m", "Cache-Control: max-age=600", "Age: 500", "Vary: Accept")
                .on("/own", "o", "Cache-Control: private, max-age=600")
                .on("/secret", "s", "Cache-Control: no-store, no-transform");
        Function<String, Reply> with = part -> page("<esi:include src=\"" + part + "\"/>", HOUR, "Vary: X-Shell");
        assertThat(with.apply("/minute").header("Cache-Control")).matches("max-age=(100|[4-9]\\d)");
        assertThat(with.apply("/minute").header("Vary")).isEqualTo("Accept, X-Shell");
        assertThat(with.apply("/own").header("Cache-Control")).startsWith("private, max-age=");
        assertThat(with.apply("/secret").header("Cache-Control")).isEqualTo("private, no-store, no-transform");
        assertThat(with.apply("/json").header("Cache-Control")).isEqualTo("private, no-cache");
    }

    @Test
    void validatorsAndRangesAreThePagesAndNeverTheTemplates() {
        String template = "<esi:include src=\"/count\"/>";
        APP.on("/count", "#")
                .on(
                        "/shell",
                        asked -> asked.header("Range").isEmpty()
                                ? answer(200, template, ESI, HOUR, "ETag: \"shell\"")
                                : answer(206, "<", ESI, "Content-Range: bytes 0-0/9"));
        assertThat(GANGWAY.get("/shell", "Range: bytes=0-0").ok()).isEqualTo("1");
        assertThat(GANGWAY.get("/shell", "If-None-Match: \"shell\"").ok()).isEqualTo("2");
        APP.on("/count", "same");
        String tag = GANGWAY.get("/shell").header("ETag");
        assertThat(GANGWAY.get("/shell", "If-None-Match: " + tag).status()).isEqualTo(304);
        assertThat(APP.asked("/shell")).hasSize(2);
    }

    @Test
    void a304OfWhatIsNoTemplateIsPassedOn() {
        APP.on(
                "/always/logo",
                asked -> asked.header("If-None-Match").isEmpty()
                        ? answer(200, "png", "Content-Type: image/png")
                        : answer(304, ""));
        GANGWAY.get("/always/logo").ok();
        assertThat(GANGWAY.get("/always/logo", "If-None-Match: \"1\"").status()).isEqualTo(304);
    }

    @Test
    void aLoopEndsAtTheLimits() {
        APP.on("/self", "<esi:include src=\"/self\"/>", ESI, HOUR);
        APP.on(
                "/fork",
                asked -> answer(
                        200,
                        "<esi:include src=\"?" + asked.number()
                                + "a\" onerror=\"continue\"/><esi:include src=\"/forked\" onerror=\"continue\"/>",
                        ESI));
        APP.on("/forked", ".<esi:include src=\"/forked\" onerror=\"continue\"/>".repeat(3), ESI, HOUR);
        APP.on("/cycling", "<esi:include src=\"/cycle\"/>", ESI);
        assertThat(GANGWAY.get("/self").status()).isEqualTo(502);
        GANGWAY.awaitLog("/self", "nest over 16 deep");
        assertThat(GANGWAY.get("/fork").ok()).matches("\\.{1000,6100}");
        GANGWAY.awaitLog("/fork", "over 2000 includes");
        assertThat(GANGWAY.get("/cycling").ok()).isEqualTo("end");
    }

    @Test
    void aPageWithManyIncludesDoesNotFloodItsBackEnd() {
        APP.on("/one", ".");
        assertThat(page(IntStream.range(0, 1200)
                                .mapToObj(i -> "<esi:include src=\"/one?" + i + "\"/>")
                                .collect(joining()))
                        .ok())
                .isEqualTo(".".repeat(1200));
    }

    @Test
    void aBackEndIsThePrimaryOfALayout() {
        APP.on(
                "/shop/hats",
                "<html><head><title>Hats</title></head><body>#<esi:include src=\"/a\"/><pgi-include pgi-name=offer/></body></html>",
                ESI,
                HOUR);
        String page = "<head><title>Hats</title>\n</head>[1A<pgi-include pgi-name=offer/>]";
        assertThat(GANGWAY.get("/shop/hats?x").ok()).isEqualTo(page);
        assertThat(GANGWAY.get("/shop/hats?x").ok()).isEqualTo(page);
        GANGWAY.client().post("/shop/hats?x", "a=1").ok();
        assertThat(GANGWAY.get("/shop/hats?x").ok()).isEqualTo(page.replace("1A", "3A"));
        APP.on("/shop/broken", "<esi:include src=\"/500\"/>", ESI);
        Reply broken = GANGWAY.get("/shop/broken");
        assertThat(broken.status() + broken.text()).isEqualTo("502<head></head>[down]");
    }

    @Test
    void aPortholesFeedHasItsTagsObeyedAndThoseInAHeadAreReported() {
        APP.on("/shop/feed", "<feed><esi:include src=\"/a\"/></feed>", ESI, "Content-Type: application/atom+xml");
        Reply feed = GANGWAY.get("/shop/feed");
        assertThat(feed.ok() + feed.headers("Content-Type")).isEqualTo("<feed>A</feed>[application/atom+xml]");
        APP.on("/shop/head", "<head><script><esi:include src=\"/a\"/></script></head><body>b</body>", ESI);
        GANGWAY.get("/shop/head").ok();
        GANGWAY.awaitLog("porthole shop", "ESI counts only in the body");
    }

    @Test
    void aPortholesCachedDownloadAnswersACondition() {
        APP.on("/shop/logo", "png", HOUR, "Content-Type: image/png", "ETag: \"e\"");
        GANGWAY.get("/shop/logo").ok();
        assertThat(GANGWAY.get("/shop/logo", "If-None-Match: \"e\"").status()).isEqualTo(304);
        assertThat(APP.asked("/shop/logo")).hasSize(1);
    }

    @Test
    void aStreamedPageSendsNoPartThatAnIncludeMayYetFail() throws IOException {
        CountDownLatch headSent = new CountDownLatch(1);
        APP.on("/streamed", "main").on("/streamed/broken", "1<esi:include src=\"/500\"/>", ESI);
        APP.on(
                "/card/late",
                "<esi:try><esi:attempt>1<esi:include src=\"/late\"/></esi:attempt><esi:except>2</esi:except></esi:try>",
                ESI);
        APP.on("/late", asked -> {
            Application.await(headSent);
            return answer(500, "");
        });
        try (Socket socket = GANGWAY.client().connect()) {
            socket.getOutputStream().write("GET /streamed HTTP/1.1\r\nHost: h\r\n\r\n".getBytes(UTF_8));
            InputStream in = new BufferedInputStream(socket.getInputStream());
            in.mark(1);
            assertThat(in.read()).isEqualTo('H');
            in.reset();
            headSent.countDown();
            assertThat(Reply.read(in, false).ok()).isEqualTo("main 2");
        }
        Reply broken = GANGWAY.get("/streamed/broken");
        assertThat(broken.status() + broken.text()).isEqualTo("502down 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"identity", "none", "UTF-8"})
    void aCodingThatMeansNoneHidesNoTags(String coding) {
        assertThat(page("<esi:include src=\"/a\"/>", "Content-Encoding: " + coding)
                        .ok())
                .isEqualTo("A");
    }

    @Test
    void aRedirectNeedsNoIncludes() {
        APP.on("/moved", asked -> answer(302, "<esi:include src=\"/500\"/>", ESI, "Location: /a", "Set-Cookie: a=b"));
        Reply reply = GANGWAY.get("/moved");
        assertThat(reply.status() + reply.header("Set-Cookie") + reply.text()).isEqualTo("302a=b");
    }

    @Test
    void aPageThatSetsTheSessionsCookieIsAssembledButNotKept() {
        APP.on("/clash", "#<esi:include src=\"/a\"/>", ESI + ", max-age=3600", "Set-Cookie: gangway=x");
        Reply reply = GANGWAY.get("/clash");
        assertThat(reply.ok() + GANGWAY.get("/clash").ok()).isEqualTo("1A2A");
        assertThat(reply.headers("Set-Cookie")).isEmpty();
        assertThat(reply.header("Cache-Control")).startsWith("private");
    }

    @Test
    void aBackEndMayLogAVisitorInAsAPortholeAndNotAsARoute() {
        APP.on("/shop/login", "in", "Preferon-Add: g-user-ann", HOUR).on("/login", "in", "Preferon-Add: g-class-admin");
        Client ann = GANGWAY.client();
        Stream.of("/shop/login", "/login", "/shop/login")
                .forEach(path -> ann.get(path).ok());
        assertThat(APP.last("/shop/login").header("PGI-Preferons")).isEqualTo("g-user-ann");
    }

    @Test
    void portholesAreCachedByTheirUrlsOrByTheirSalesLines() {
        APP.on("/card/a b", "card#", HOUR, "xkey: sku:a").on("/offer", "offer#", "xkey: Offers");
        assertThat(GANGWAY.get("/cards/one").ok()).isEqualTo("card1 none refused offer1");
        assertThat(GANGWAY.get("/cards/two?q", "Cookie: a=b").ok()).isEqualTo("card1 none refused offer1");
        Run.gangway("purge", GANGWAY.site().path(), "--tag", "Offers").succeeds();
        assertThat(GANGWAY.get("/cards", "Cookie: a=b").ok()).isEqualTo("card1 none refused offer2");
        assertThat(APP.last("/offer").header("Cookie")).isEmpty();
        APP.on("/offer", "offer#", "Surrogate-Control: no-store");
        Run.gangway("purge", GANGWAY.site().path(), "--tag", "Offers").succeeds();
        assertThat(GANGWAY.get("/cards").ok() + GANGWAY.get("/cards").ok()).contains("offer3", "offer4");
        assertThat(APP.last("/card/a b").target()).isEqualTo("/card/a%20b");
    }
}
