package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The keys {@code require} and {@code same-origin}. */
class GuardTest {
    private static final String SITE =
            """
            identity = { user = "SSO_USER", groups = "SSO_GROUPS", login = "/start?rd={url}" }
            backend.app.http = "127.0.0.1:1"
            errors.404 = "/app/admin/lost"
            route = [
              { path = "/", page = "open", exact = true, front = ["secret", "live"] },
              { path = "/admin", page = "layout", names.r-main = "danger", require = "pr(g-class-admin)" },
              { path = "/main", page = "layout", names.r-main = "secret" },
              { path = "/root", page = "secret", front = ["live"] },
              { path = "/live", page = "live" },
              { path = "/skin", page = "live", require = "pr(g-skin-dark)" },
              { path = "/own/{name}", page = "live", require = "av(name,ann) & pr(g-user-ann)" },
              { path = "/app", backend = "app", esi = true },
              { path = "/app/admin", backend = "app", require = "pr(g-class-admin)", headers.CDN-Cache-Control = "max-age=9" },
              { path = "/app/hook", backend = "app", require = "pr(g-user-*)", same-origin = false },
              { path = "/app/form", backend = "app", same-origin = true },
              { path = "/app/Reports", backend = "app", require = "pr(g-class-admin)" },
              { path = "/app/admin/Public", backend = "app", require = "t" },
              { path = "/app/status", backend = "app", exact = true, require = "pr(g-class-admin)" },
              { path = "/app/wiki", backend = "app", require = "!pi(/edit/*)" },
            ]
            [porthole]
            danger.scripted = true
            live.scripted = true
            secret = { scripted = true, sales = "g-view; vary=none; last-checked=1h", require = "pr(g-class-admin)" }
            piped = { scripted = true, pipes = ["secret"] }
            readable = { scripted = true, require = "x-env(REQUEST_METHOD,GET)" }
            """;

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "(<pgi-include pgi-name=r-main>closed</pgi-include>)")
            .file("portholes/open.html", "[<pgi-include pgi-name=secret>closed</pgi-include>]")
            .start(SITE);

    private final Source<PortholeCall> danger = site.porthole("danger").answers("done");
    private final Source<PortholeCall> secret = site.porthole("secret").answers("secret");
    private final Source<PortholeCall> live = site.porthole("live").answers("live");
    private final Source<BackendCall> report = site.origin("/app/admin/report")
            .answers("figures", "Cache-Control: public, s-maxage=60, max-age=5", "X-Accel-Expires: 60", "Vary: Accept");

    private final Visitor admin = site.visitor().with("SSO_USER", "ann").with("SSO_GROUPS", "admin");
    private final Visitor clerk = site.visitor().with("SSO_USER", "bob");
    private final Visitor stranger = site.visitor();

    @Test
    void nothingRunsOnAGuardedRoute() {
        assertThat(clerk.post("/admin?_pgi_front=danger", "go=1").status()).isEqualTo(403);
        assertThat(clerk.get("/admin?_pgi_front=danger").status()).isEqualTo(403);
        assertThat(clerk.get("/admin?_pgi_only=p-1").status()).isEqualTo(403);
        assertThat(stranger.post("/admin", "go=1").status()).isEqualTo(403);
        assertThat(danger.count()).isZero();
        assertThat(admin.get("/admin").ok()).isEqualTo("(done)");
    }

    @Test
    void aStrangerIsSentToSignInAndThenBackToThisSite() {
        Reply reply = stranger.get("http://localhost//admin/a%20b?x=1&y=%26");
        assertThat(reply.status()).isEqualTo(302);
        assertThat(reply.header("Location")).isEqualTo("/start?rd=%2Fadmin%2Fa%2520b%3Fx%3D1%26y%3D%2526");
        assertThat(reply.header("Cache-Control")).isEqualTo("private, no-store");
    }

    @Test
    void aGuardedResponseIsCachedHereAndNowhereFurtherOut() {
        for (int i = 0; i < 2; i++) {
            Reply reply = admin.get("/app/admin/report");
            assertThat(reply.ok()).isEqualTo("figures");
            assertThat(reply.headers("Cache-Control")).containsExactly("private, max-age=5");
            assertThat(reply.headers("Vary")).containsExactly("Accept, Cookie, Authorization");
            assertThat(reply.header("X-Accel-Expires") + reply.header("CDN-Cache-Control"))
                    .isEmpty();
        }
        Reply refused = clerk.get("/app/admin/report");
        assertThat(refused.status()).isEqualTo(403);
        assertThat(refused.headers("CDN-Cache-Control")).isEmpty();
        assertThat(report.count()).isOne();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/app/admin;x/report",
                "/app/ADMIN/report",
                "/app/admin%5Creport",
                "/app/x/../admin/report",
                "/app//%61dmin/report",
                "/app/reports",
                "/app/REPORTS;x/2",
                "/app/status/",
                "/app/index.php/admin/report",
                "/app/wiki/edit;x/1"
            })
    void anotherSpellingOfThePathIsGuardedToo(String path) {
        assertThat(clerk.get(path).status()).isEqualTo(403);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/app/admin/Public/a", "/app/status/a", "/app/index.php/news", "/app/wiki/Read;x/1"})
    void noOtherSpellingClosesWhatIsOpen(String path) {
        site.origin(path).answers("open");
        assertThat(clerk.get(path).ok()).isEqualTo("open");
    }

    @Test
    void aGuardedPortholeSendsNobodyToSignIn() {
        assertThat(Stream.of("/root", "/root?_pgi_front=live", "/main")
                        .map(url -> stranger.get(url).status()))
                .containsOnly(403);
    }

    @Test
    void aPortholeRunsOnlyIfThePreferonsThatItIsToldPassAndTheVisitorStillHasThem() {
        site.edit(SITE.replace(", groups = \"SSO_GROUPS\"", ""));
        live.answers("[<pgi-include pgi-name=secret>closed</pgi-include>]", "Preferon-Add: g-class-admin");
        assertThat(clerk.get("/live").ok()).isEqualTo("[closed]");
        assertThat(clerk.get("/live").ok()).isEqualTo("[secret]");
        live.answers("[<pgi-include pgi-name=secret>closed</pgi-include>]", "Session: clear");
        assertThat(clerk.get("/live").ok()).isEqualTo("[closed]");
    }

    @Test
    void aPredicateTakesAHeadForAGet() {
        site.edit(SITE.replace("pr(g-skin-dark)", "x-env(REQUEST_METHOD,GET)")
                .replace("av(name,ann)", "!x-env(REQUEST_METHOD,GET)"));
        assertThat(clerk.send("HEAD", "/skin", "").status()).isEqualTo(200);
        assertThat(admin.send("HEAD", "/own/ann", "").status()).isEqualTo(403);
    }

    @Test
    void aNameThatIsNotSpelledAsItsPreferonGetsAWarning() {
        site.edit(SITE.replace("pr(g-skin-dark)", "!pr(g-class-Temps) & !pr(g-user-ann_lee) & pr(g-class---41ll)"));
        assertThat(site.check())
                .filteredOn(line -> line.contains("does not match"))
                .satisfiesExactly(line -> assertThat(line).contains("pr(g-class---54emps)"), line -> assertThat(line)
                        .contains("pr(g-user-ann--5flee)"));
    }

    @Test
    void anIncludeCannotTakeAGuardedRouteFromTheCache() {
        site.origin("/app/page")
                .answers(
                        "[<esi:include src='/app/admin/report' onerror='continue'/>]",
                        "Cache-Control: public, max-age=60");
        site.origin("/app/strict").answers("[<esi:include src='/app/admin/report'/>]");
        site.file("portholes/open.html", "[<pgi-include pgi-src='/app/admin/report'>closed</pgi-include>]");
        for (String page : List.of("/app/page", "/")) {
            assertThat(admin.get(page).ok()).isEqualTo("[figures]");
            assertThat(admin.get(page).header("Cache-Control")).startsWith("private");
            assertThat(clerk.get(page).ok()).doesNotContain("figures");
            assertThat(stranger.get(page).header("Cache-Control")).startsWith("private");
        }
        assertThat(clerk.get("/app/strict").status()).isEqualTo(403);
        assertThat(site.log()).noneMatch(line -> line.startsWith("WARN"));
    }

    @Test
    void aGuardedErrorPageIsShownOnlyToThoseWhoMaySeeIt() {
        site.origin("/app/admin/lost").answers("site map");
        assertThat(admin.get("/nowhere").statusAndText()).isEqualTo("404 site map");
        assertThat(clerk.get("/nowhere").statusAndText()).isEqualTo("404 404 Not Found\n");
    }

    @Test
    void aGuardedPortholeShowsItsFallbackOrGives403() {
        assertThat(admin.get("/").ok()).isEqualTo("[secret]");
        assertThat(admin.get("/").header("Cache-Control")).isEqualTo("private, no-cache");
        assertThat(clerk.get("/").ok()).isEqualTo("[closed]");
        assertThat(clerk.get("/main").statusAndText()).isEqualTo("403 (closed)");
        assertThat(Stream.of(
                                "/?_pgi_front=secret",
                                "/?_pgi_front=secret&_pgi_at=p-1",
                                "/?_pgi_only=p-1",
                                "/root",
                                "/root?_pgi_front=live")
                        .map(url -> clerk.get(url).status()))
                .containsOnly(403);
        assertThat(secret.count()).isOne();
        assertThat(live.count()).isZero();
        assertThat(site.log()).noneMatch(line -> line.startsWith("WARN"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "X-Accel-Expires|0|true",
                "X-Accel-Expires|0600|false",
                "CDN-Cache-Control|private, no-store|true",
                "CDN-Cache-Control|no-cache|false",
                "Surrogate-Control|content=\"ESI/1.0\"|true",
                "Surrogate-Control|content=\"ESI/1.0\", max-age=60|false"
            })
    void aPrivateResponseKeepsTheHeadersForCdnsThatStoreNothing(String name, String value, boolean kept) {
        site.edit(
                SITE.replace("headers.CDN-Cache-Control = \"max-age=9\"", "headers.%s = '%s'".formatted(name, value)));
        site.origin("/app/admin/own").answers("text", "Cache-Control: private");
        assertThat(admin.get("/app/admin/own").header(name)).isEqualTo(kept ? value : "");
    }

    @Test
    void aGuardedBurstIsPrivateWhateverItSays() {
        secret.answers("a,b", "Content-Type: text/csv", "Burst: 1", "Cache-Control: public, max-age=60");
        assertThat(admin.get("/").header("Cache-Control")).isEqualTo("private, max-age=60");
    }

    @Test
    void theGuardOfAPipeGuardsItsWholeChain() {
        var piped = site.porthole("piped").answers("text");
        site.file("portholes/open.html", "[<pgi-include pgi-name=piped>closed</pgi-include>]");
        assertThat(clerk.get("/").ok()).isEqualTo("[closed]");
        assertThat(piped.count() + secret.count()).isZero();
    }

    @Test
    void aPredicateSeesTheRealMethodAndTheRoutesArguments() {
        site.porthole("readable").answers("text");
        site.file("portholes/open.html", "[<pgi-include pgi-name=readable>closed</pgi-include>]");
        assertThat(clerk.get("/").ok()).isEqualTo("[text]");
        assertThat(clerk.post("/", "a=1").ok()).isEqualTo("[closed]");
        assertThat(admin.get("/own/ann").status()).isEqualTo(200);
        assertThat(admin.get("/own/bob").status()).isEqualTo(403);
    }

    @Test
    void theSessionIsReadOnlyIfThePredicateNeedsItAndIsNeverGuessed() {
        live.answers("", "Preferon-Add: g-skin-dark");
        assertThat(admin.get("/skin").status()).isEqualTo(403);
        admin.get("/live");
        assertThat(admin.get("/skin").status()).isEqualTo(200);
        site.breakStore();
        assertThat(admin.get("/skin").status()).isEqualTo(503);
        assertThat(admin.with("SSO_GROUPS", "").get("/admin").status()).isEqualTo(403);
    }

    @Test
    void aLoginByAPortholeSatisfiesAGuardToo() {
        site.edit(SITE.replace("user = \"SSO_USER\", groups = \"SSO_GROUPS\", ", ""));
        site.origin("/app/page").answers("[<esi:include src='/app/admin/report'/>]");
        assertThat(stranger.get("/admin").status()).isEqualTo(302);
        live.answers("", "Preferon-Add: g-user-ann");
        stranger.get("/live");
        assertThat(stranger.get("/admin").status()).isEqualTo(403);
        live.answers("", "Preferon-Add: g-class-admin");
        stranger.get("/live");
        assertThat(stranger.get("/admin").ok()).isEqualTo("(done)");
        assertThat(stranger.get("/app/page").ok()).isEqualTo("[figures]");
    }

    @ParameterizedTest
    @CsvSource({
        "POST, /app/admin/report, Sec-Fetch-Site: cross-site, 403",
        "DELETE, /app/admin/report, Origin: http://other.example, 403",
        "PUT, /app/admin/report, Origin: null, 403",
        "POST, /app/admin/report, Origin: http://localhost, 200",
        "GET, /app/admin/report, Sec-Fetch-Site: cross-site, 200",
        "POST, /app/hook, Sec-Fetch-Site: cross-site, 200",
        "PATCH, /app/form, Sec-Fetch-Site: cross-site, 403",
        "POST, /app/form, Sec-Fetch-Site: same-origin, 200"
    })
    void anotherSiteMayNotChangeAnything(String method, String path, String header, int status) {
        site.origin(path).answers("done");
        assertThat(admin.send(method, path, "", header).status()).isEqualTo(status);
    }

    @Test
    void aGuardedRequestWaitsForTheEngineThatIsBeingSwapped() {
        site.stopBundle("pgi");
        Reply reply = clerk.get("/app/admin/report");
        assertThat(reply.hasHead()).isFalse();
        site.startBundle("pgi");
        assertThat(reply.status()).isEqualTo(403);
    }

    @Test
    void aMistakeInAPredicateRefusesTheEdit() {
        assertThatThrownBy(() -> site.edit(SITE.replace("pr(g-skin-dark)", "pr(a) and pr(b)")))
                .hasMessageContaining("gangway.toml:10")
                .hasMessageContaining("expected & or |");
        assertThatThrownBy(() -> site.edit(SITE.replace("x-env(REQUEST_METHOD,GET)", "admin")))
                .hasMessageContaining("unknown atom admin");
    }
}
