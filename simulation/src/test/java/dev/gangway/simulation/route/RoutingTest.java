package dev.gangway.simulation.route;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Call;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The keys that every route has, and {@code [errors]}. */
class RoutingTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "[<pgi-include pgi-name=r-main size=big />]")
            .file("portholes/shop.html", "shop")
            .file("assets/sorry.html", "sorry")
            .start(
                    """
            backend.app.http = "127.0.0.1:1"
            errors = { 404 = "/missing", 405 = "/assets/sorry.html", 502 = "/missing", 504 = "/app/dies" }
            route = [
              { path = "/", host = ["shop.example", "*.shop.example", "bücher.example"], page = "shop" },
              { path = "/about", exact = true, page = "counted", ignore-query = ["utm_*", "gclid"] },
              { path = "/products/{id}", page = "layout", names = { r-main = "product" } },
              { path = "/products/new", page = "shop" },
              { path = "/root/{id}", page = "product" },
              { path = "/app", backend = "app", ignore-query = "utm_*", headers = { X-Frame-Options = "DENY", X-Own = "route", Link = ["</a>", "</b>"] } },
              { path = "/assets", files = "assets", headers = { X-Frame-Options = "DENY" } },
              { path = "/live", page = "live", headers = { X-Frame-Options = "DENY" } },
              { path = "/missing", page = "layout", names = { r-main = "missing" } },
            ]
            [porthole]
            counted = { scripted = true, sales = "g-view; last-checked=1h" }
            product = { scripted = true, sales = "g-view; vary=none; last-checked=1h" }
            missing.scripted = true
            live.scripted = true
            """);

    @BeforeEach
    void scriptTheSources() {
        site.porthole("missing")
                .does(run -> run.answer(
                        run.variable("REDIRECT_STATUS") + " " + run.variable("REDIRECT_URL") + " " + run.method()));
        site.origin("/app/tell").does(call -> call.answer(call.target()));
        site.origin("/app/own").answers(404, "mine", "x-own: program");
        site.origin("/app/dies").does(Call::fail);
    }

    @ParameterizedTest
    @CsvSource({
        "shop.example, 200 shop",
        "SHOP.example:8443, 200 shop",
        "a.b.shop.example, 200 shop",
        "xn--bcher-kva.example, 200 shop",
        "myshop.example, 404 [404 /x GET]"
    })
    void oneDaemonServesSeveralSites(String host, String page) {
        assertThat(site.get("/x", "Host: " + host).statusAndText()).isEqualTo(page);
    }

    @Test
    void aSegmentReachesThePrimaryAndTheRoot() {
        site.porthole("product")
                .does(run -> run.answer(run.variable("PGI_REQUEST").replaceFirst(".*pgi-id=", "")));
        assertThat(site.get("/products/7").ok()).isEqualTo("[p-1&size=big&id=7]");
        assertThat(site.get("/products/a%20%26%3C/x").ok()).isEqualTo("[p-1&size=big&id=a%20%26%3C]");
        assertThat(site.get("/products/new").ok()).isEqualTo("shop");
        assertThat(site.get("/products/").status()).isEqualTo(404);
        assertThat(site.get("/root/8").ok()).isEqualTo("p&id=8");
    }

    @Test
    void nothingFollowsAnExactPath() {
        assertThat(site.get("/about/anything").status()).isEqualTo(404);
    }

    @Test
    void ignoredKeysAndSpellingsOfAHostShareAProduct() {
        site.porthole("counted")
                .does(run -> run.answer(run.number() + " " + run.header("Host") + " " + run.variable("REQUEST_URI")));
        assertThat(site.get("/about?a=1", "Host: one.example").ok()).isEqualTo("1 one.example /about?a=1");
        assertThat(site.get("/about?utm_source=x&a=1&gclid", "Host: ONE.example:80")
                        .ok())
                .isEqualTo("1 one.example /about?a=1");
        assertThat(site.get("/about?a=1", "Host: one.example:443").ok()).isEqualTo("2 one.example:443 /about?a=1");
    }

    @Test
    void theRestOfAQueryKeepsItsSpelling() {
        assertThat(site.get("/app/tell?b=%7e+&utm%5Fx=1&autm_y=2").ok()).isEqualTo("/app/tell?b=%7e+&autm_y=2");
        assertThat(site.get("/app/tell?utm_x=1").ok()).isEqualTo("/app/tell");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/app/tell", "/app/own", "/app/dies", "/assets/sorry.html", "/assets/none", "/live"})
    void headersGoOnEveryResponseOfTheirRoute(String path) {
        site.porthole("live").answers("a,b", "Content-Type: text/csv", "Burst: 1");
        assertThat(site.get(path).headers("X-Frame-Options")).containsExactly("DENY");
    }

    @Test
    void aResponseKeepsItsOwnHeader() {
        assertThat(site.get("/app/own").headers("X-Own")).containsExactly("program");
        assertThat(site.get("/app/tell").headers("Link")).containsExactly("</a>", "</b>");
    }

    @Test
    void gangwaysOwnErrorsGetTheSitesPagesAndKeepTheirStatus() {
        Reply posted = site.visitor().post("/nowhere", "a=1", "If-None-Match: *");
        assertThat(posted.statusAndText()).isEqualTo("404 [404 /nowhere GET]");
        assertThat(posted.headers("Cache-Control")).containsExactly("no-store");
        assertThat(posted.headers("ETag")).isEmpty();

        Reply refused = site.visitor().post("/assets/sorry.html", "", "Range: bytes=0-1");
        assertThat(refused.statusAndText() + " " + refused.header("Allow")).isEqualTo("405 sorry GET, HEAD");

        site.porthole("live").does(Call::fail);
        assertThat(site.get("/live").statusAndText()).isEqualTo("502 [502 /live GET]");
        assertThat(site.get("/app/own").statusAndText()).isEqualTo("404 mine");
    }

    @Test
    void anErrorPageThatFailsLeavesThePlainError() {
        Reply late = site.get("/live");
        site.pass(ofSeconds(10));
        assertThat(late.statusAndText()).isEqualTo("504 504 Gateway Timeout\n");
        site.assertLogged("errors.504", "/app/dies");
    }

    @Test
    void aVisitorWhoHasLeftIsMadeNoErrorPage() {
        site.get("/live").leave();
        site.porthole("live").last().fail();
        assertThat(site.porthole("missing").count()).isZero();
    }
}
