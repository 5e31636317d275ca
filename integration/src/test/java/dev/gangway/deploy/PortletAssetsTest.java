package dev.gangway.deploy;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A jar's {@code static/} folder is served, to those who may see its portlet, for as long as a page can name it. */
class PortletAssetsTest {
    private static final String IMMUTABLE = "public, max-age=31536000, immutable";
    private static final String ODD_NAME = "img/é #1?'%41.svg";
    private static final String SETTINGS =
            """
            listen = { http = 0, fastcgi = 0 }
            route = [
              { path = "/", page = "shop" },
              { path = "/staff", page = "staff" },
              { path = "/_pgi/closed", page = "shop", require = "pr(g-user-*)" },
            ]
            porthole.staff.require = "pr(g-user-ann)"
            porthole.piped.pipes = ["staff"]
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS);

    static {
        for (String key : List.of("shop", "staff", "piped", "closed", "silent")) {
            GANGWAY.site().write("deploy/" + key + ".jar", jar(key, key).bytes());
        }
    }

    /** The portlet answers with the URL of the asset that the query names. */
    private static Jar jar(String key, String css) {
        return Jar.portlet(
                        key,
                        """
                        request.query("login").ifPresent(response::login);
                        response.html(request.asset(request.query("file").orElse("a.css")));""")
                .with("static/a.css", css)
                .with("static/" + ODD_NAME, "<svg/>")
                .with("static/.env", "secret")
                .with("secret.properties", "secret");
    }

    @Test
    void theStaticFolderAndNothingElseIsServedAsImmutable() {
        String url = GANGWAY.get("/").ok();
        String folder = url.replace("a.css", "");
        Reply css = GANGWAY.get(url);

        assertThat(url).matches("/_pgi/shop/[0-9a-f]{24}/a.css");
        assertThat(List.of(css.ok(), css.header("Content-Type"), css.header("Cache-Control")))
                .containsExactly("shop", "text/css; charset=utf-8", IMMUTABLE);
        assertThat(GANGWAY.get(url, "If-None-Match: " + css.header("ETag")).status())
                .isEqualTo(304);
        assertThat(GANGWAY.get(url, "Range: bytes=1-2").text()).isEqualTo("ho");
        assertThat(GANGWAY.client().post(url, "a=1").status()).isEqualTo(405);
        for (String other : List.of("secret.properties", "example/Main.class", "img", "b.css", "x".repeat(300))) {
            assertThat(GANGWAY.get(folder + other).status()).as(other).isEqualTo(404);
        }
        for (String other : List.of(".env", "../secret.properties", "..%2F..%2F..%2Fgangway.toml", "", "img/")) {
            assertThat(GANGWAY.get(folder + other).text())
                    .as("%s is left to the routes", other)
                    .isEqualTo(url);
        }
        assertThat(GANGWAY.get("/?file=.env").status()).isEqualTo(502);
        GANGWAY.awaitLog("the portlet has no asset static/.env");
    }

    @Test
    void aVersionThatNobodyHasGetsTheCurrentFileUnlessThePortletNeverNamesOne() {
        String unknown = "/" + "0".repeat(24) + "/a.css";
        GANGWAY.get("/").ok();
        Reply standIn = GANGWAY.get("/_pgi/shop" + unknown);

        assertThat(List.of(standIn.ok(), standIn.header("Cache-Control"))).containsExactly("shop", "no-store");
        assertThat(GANGWAY.get("/_pgi/silent" + unknown).status()).isEqualTo(404);
    }

    @Test
    void theGuardsOfThePortletOfItsPipesAndOfARouteHold() {
        Client ann = GANGWAY.client();
        Client bob = GANGWAY.client();
        ann.get("/?login=ann").ok();
        bob.get("/?login=bob").ok();
        String url = ann.get("/staff").ok();
        Reply allowed = ann.get(url);

        assertThat(List.of(allowed.ok(), allowed.header("Cache-Control")))
                .containsExactly("staff", "private, max-age=31536000, immutable");
        assertThat(bob.get(url).status()).isEqualTo(403);
        assertThat(bob.get(url.replace("staff", "piped")).status()).isEqualTo(403);
        assertThat(bob.get(url.replace("staff", "shop")).text()).isNotEqualTo("staff");
        assertThat(GANGWAY.get(url).status()).isEqualTo(403);
        assertThat(GANGWAY.get(url.replace("staff", "closed")).status()).isEqualTo(403);
    }

    @Test
    void thePrintedSettingsOfFrontEndsLetAssetsThrough() {
        String url = GANGWAY.get("/?file=img/%C3%A9+%231%3F'%2541.svg").ok();
        try (Nginx nginx = Nginx.inFrontOf(GANGWAY);
                Apache apache = Apache.inFrontOf(GANGWAY, "fastcgi")) {
            for (Reply reply : List.of(GANGWAY.get(url), nginx.get(url), apache.get(url))) {
                assertThat(List.of(reply.ok(), reply.header("Cache-Control"))).containsExactly("<svg/>", IMMUTABLE);
            }
        }
    }

    @Test
    void everyNodeServesEveryVersionThroughARolloutARollbackAndARestart() {
        try (Redis redis = new Redis().start();
                Gangway first = node(redis);
                Gangway second = node(redis)) {
            first.site().write("deploy/shop-1.0.jar", jar("shop", "old").bytes());
            String old = first.start().get("/").ok();
            assertThat(second.start().get(old).ok())
                    .as("a node that has no such portlet")
                    .isEqualTo("old");

            first.site().write("deploy/shop-1.1.jar", jar("shop", "new").bytes());
            eventually(() -> assertThat(first.get("/").ok()).isNotEqualTo(old));
            String fresh = first.get("/").ok();
            assertThat(second.get(fresh))
                    .returns("new", Reply::ok)
                    .returns(IMMUTABLE, reply -> reply.header("Cache-Control"));
            assertThat(first.get(old).ok()).isEqualTo("old");

            assertThat(first.site().resolve("deploy/shop-1.1.jar").toFile().delete())
                    .isTrue();
            eventually(() -> assertThat(first.get("/").ok()).isEqualTo(old));
            redis.kill();
            assertThat(first.start().get(fresh).ok()).isEqualTo("new");
            assertThat(second.get("/_pgi/shop/" + "0".repeat(24) + "/a.css").status())
                    .isEqualTo(503);
        }
    }

    private static Gangway node(Redis redis) {
        return new Gangway(
                """
                listen.http = 0
                store.redis = "%s"
                route = [{ path = "/", page = "shop" }]
                """
                        .formatted(redis.url()));
    }
}
