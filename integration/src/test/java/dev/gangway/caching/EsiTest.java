package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** ESI, and back ends as portholes, through real sockets. The module {@code simulation} tests the rules one by one. */
class EsiTest {
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    static final Application APP = new Application()
            .on("/a", "A", HOUR)
            .on("/nested", "(<esi:include src=\"/a\"/>)", ESI)
            .on("/500", asked -> answer(500, "trace"));

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    APP.settings(
                            """
            route = [
                { path = "/", backend = "app" },
                { path = "/static", files = "static" },
                { path = "/shop", page = "layout", names = { r-main = "shop" } },
                { path = "/streamed", page = "streamed", names = { r-main = "shop" }, stream = true },
            ]
            [porthole.shop]
            backend = "app"
            [porthole.card]
            backend = "app"
            url = "/card/{sku}"
            """))
            .with("static/f.txt", "<file>")
            .with("portholes/layout.html", "<head><pgi-head/></head>[<pgi-include pgi-name=r-main>down</pgi-include>]")
            .with(
                    "portholes/streamed.html",
                    "<pgi-include pgi-name=r-main>down</pgi-include> <pgi-include pgi-name=card sku=late>none</pgi-include>");

    @Test
    void tagsAreObeyed() {
        APP.on("/page", "<esi:include src=\"/nested\"/><esi:include src=\"/static/f.txt\"/>", ESI);
        assertThat(GANGWAY.get("/page").ok()).isEqualTo("(A)<file>");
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
}
