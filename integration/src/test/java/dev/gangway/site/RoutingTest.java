package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The keys that every route has, and {@code [errors]}, with real listeners and programs. The module {@code simulation} has more cases. */
class RoutingTest {
    private static final String SETTINGS =
            """
            [listen]
            http = 0
            fastcgi = 0
            gopher = 0
            [errors]
            404 = "/missing"
            405 = "/assets/sorry.html"
            502 = "/missing"
            [[route]]
            path = "/"
            host = ["shop.example", "*.shop.example", "b\u00fccher.example"]
            page = "shop"
            [[route]]
            path = "/cgi"
            cgi = "cgi"
            ignore-query = "utm_*"
            headers = { X-Frame-Options = "DENY", X-Own = "route", Link = ["</a>", "</b>"] }
            [[route]]
            path = "/users/{user_name}/cgi"
            cgi = "cgi"
            [[route]]
            path = "/assets"
            files = "assets"
            [[route]]
            path = "/broken"
            page = "broken"
            [[route]]
            path = "/missing"
            page = "layout"
            names = { r-main = "missing" }
            """;
    private static final String HTML = "#!/bin/sh\nprintf 'Content-Type: text/html\\n\\n'\n";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS)
            .with("portholes/layout.html", "[<pgi-include pgi-name=r-main size=big />]")
            .with("portholes/shop.html", "shop")
            .with("portholes/missing.cgi", HTML + "printf %s \"$REDIRECT_STATUS $REDIRECT_URL $REQUEST_METHOD\"")
            .with("portholes/broken.cgi", "#!/bin/sh\nexit 1")
            .with("assets/sorry.html", "sorry")
            .with("cgi/dies", "#!/bin/sh\nexit 1")
            .with("cgi/own", "#!/bin/sh\nprintf 'Status: 404\\nContent-Type: text/plain\\nx-own: program\\n\\nmine'")
            .with(
                    "cgi/tell",
                    HTML + "printf %s \"$ROUTE_USER_NAME|$SCRIPT_NAME|$PATH_INFO|$QUERY_STRING|$REQUEST_URI\"");

    @Test
    void oneDaemonServesSeveralSites() {
        try (Nginx nginx = Nginx.inFrontOf(GANGWAY)) {
            for (Client visitor : List.of(GANGWAY.client(), nginx.client())) {
                for (String host :
                        List.of("shop.example", "SHOP.example:8443", "a.b.shop.example", "xn--bcher-kva.example")) {
                    assertThat(visitor.get("/x", "Host: " + host).ok()).isEqualTo("shop");
                }
                Reply other = visitor.get("/x", "Host: myshop.example");
                assertThat(other.status() + " " + other.text()).isEqualTo("404 [404 /x GET]");
            }
        }
    }

    @Test
    void aSegmentReachesAProgram() {
        assertThat(GANGWAY.get("/users/ann/cgi/tell/more").ok()).startsWith("ann|/users/ann/cgi/tell|/more|");
    }

    @Test
    void aProgramIsNotShownIgnoredKeys() {
        assertThat(GANGWAY.get("/cgi/tell?b=%7e+&utm%5Fx=1&autm_y=2").ok())
                .endsWith("|b=%7e+&autm_y=2|/cgi/tell?b=%7e+&autm_y=2");
        assertThat(GANGWAY.get("/cgi/tell?utm_x=1").ok()).endsWith("||/cgi/tell");
    }

    @Test
    void headersGoOnEveryResponseThatLacksThem() {
        for (String path : List.of("/cgi/tell", "/cgi/own", "/cgi/dies", "/cgi/none")) {
            assertThat(GANGWAY.get(path).headers("X-Frame-Options")).as(path).containsExactly("DENY");
        }
        assertThat(GANGWAY.get("/cgi/own").headers("X-Own")).containsExactly("program");
        assertThat(GANGWAY.get("/cgi/tell").headers("Link")).containsExactly("</a>", "</b>");
    }

    @Test
    void gangwaysOwnErrorsGetTheSitesPagesAndKeepTheirStatus() {
        Reply posted = GANGWAY.client().post("/nowhere", "a=1", "If-None-Match: *");
        assertThat(posted.status() + " " + posted.text()).isEqualTo("404 [404 /nowhere GET]");
        assertThat(posted.headers("Cache-Control")).containsExactly("no-store");
        assertThat(posted.headers("ETag")).isEmpty();
        Reply refused = GANGWAY.client().post("/assets/sorry.html", "", "Range: bytes=0-1");
        assertThat(refused.status() + " " + refused.text() + " " + refused.header("Allow"))
                .isEqualTo("405 sorry GET, HEAD");
        assertThat(GANGWAY.get("/broken").text()).isEqualTo("[502 /broken GET]");
        assertThat(GANGWAY.get("/cgi/own").text()).isEqualTo("mine");
    }

    @Test
    void aClientOverItsRateIsRefusedOnEveryListener() {
        try (Gangway limited = new Gangway(
                                "[listen]\nhttp = 0\nfastcgi = 0\ngopher = 0\n[limits]\nclient-rate = \"2/h\"\n[[route]]\npath = \"/\"\nfiles = \"www\"\ngopher = true")
                        .with("www/a.txt", "a")
                        .start();
                Nginx nginx = Nginx.inFrontOf(limited)) {
            assertThat(limited.get("/a.txt").ok()).isEqualTo(nginx.get("/a.txt").ok());
            for (Reply refused : List.of(limited.get("/a.txt", "X-Forwarded-For: 192.0.2.1"), nginx.get("/a.txt"))) {
                assertThat(refused.status() + " " + refused.header("Retry-After"))
                        .isEqualTo("429 1800");
            }
            assertThat(Run.of("curl", "-s", "gopher://" + limited.address("gopher") + "/0/a.txt")
                            .out())
                    .startsWith("3Try again later");
            assertThat(Run.of(
                                    "curl",
                                    "-s",
                                    "--interface",
                                    "127.0.0.2",
                                    limited.client().url("/a.txt"))
                            .out())
                    .isEqualTo("a");
            limited.awaitLog("127.0.0.1 is over limits.client-rate");
        }
    }
}
