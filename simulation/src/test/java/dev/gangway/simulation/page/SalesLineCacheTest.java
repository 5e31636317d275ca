package dev.gangway.simulation.page;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which outputs of a porthole its sales lines keep, and for whom. Most portholes show how often they have been run. */
class SalesLineCacheTest {
    private static final String HOUR = "Sales-Line: g-view; last-checked=1h";
    private static final String SETTINGS =
            """
            route = [
              { path = "/", page = "news" },
              { path = "/uncached", page = "news", cache = false },
              { path = "/login", page = "login" },
            ]
            [porthole]
            login.scripted = true
            live.scripted = true
            news.scripted = true
            """;

    @RegisterExtension
    final Simulation site = new Simulation().start(SETTINGS);

    private final Source<PortholeCall> news = site.porthole("news");

    private Visitor loggedIn(String preferons) {
        site.porthole("login").answers("in", "Preferon-Set: " + preferons);
        Visitor visitor = site.visitor();
        visitor.get("/login").ok();
        return visitor;
    }

    @Test
    void theThirdRequestIsTheFirstHit() {
        news.does(run -> run.answer(
                run.number() + "," + run.variable("PGI_GET_SALES") + "," + run.variable("PGI_PRODUCT"), HOUR));
        assertThat(site.texts(4, "/")).containsExactly("1,1,", "2,,g-view", "2,,g-view", "2,,g-view");
        assertThat(site.get("/").header("Cache-Control")).isEqualTo("no-cache");
        assertThat(site.get("/path").ok() + " " + site.get("/?query").ok()).isEqualTo("3,,g-view 4,,g-view");
        assertThat(site.get("/", "Host: other.example").ok()).startsWith("5");
    }

    @Test
    void theSalesSettingWinsAndSavesARequest() {
        site.edit(SETTINGS + "news.sales = 'g-view; vary=none; last-checked=1h'");
        news.answers("#", "Sales-Line: ignored; when=f");
        assertThat(site.texts(2, "/")).containsExactly("1", "1");
        assertThat(site.get("/any?thing").ok()).isEqualTo("1");
    }

    @Test
    void aRouteMayOptOut() {
        news.answers("#", HOUR);
        assertThat(site.texts(3, "/uncached")).containsExactly("1", "2", "3");
        assertThat(site.get("/uncached").header("Cache-Control")).isEqualTo("private, no-cache");
    }

    @Test
    void aPostUsesNoCache() {
        news.answers("#", HOUR);
        assertThat(site.texts(3, "/")).containsExactly("1", "2", "2");
        assertThat(site.visitor().post("/", "").ok()).isEqualTo("3");
        assertThat(site.get("/").ok()).isEqualTo("2");
    }

    @Test
    void aProductsRunSeesNothingOfWhoAskedForIt() {
        news.does(run -> run.answer(
                run.variables().toString(), "Sales-Line: g-view; vary=kv(page),pr(g-skin-*); last-checked=1h"));
        Visitor visitor = loggedIn("g-user-secret,g-skin-dark").with("REMOTE_USER", "secret");
        visitor.cookies().put("mine", "secret");
        String target = "/secret?token=secret&page=2";
        assertThat(visitor.get(target, "User-Agent: secret").ok())
                .contains("g-user-secret", "mine=secret", "REMOTE_ADDR")
                .doesNotContain("gangway=");

        Reply product = visitor.get(target, "User-Agent: secret");
        assertThat(product.ok())
                .contains("g-skin-dark", "page=2", "REMOTE_ADDR=192.0.2.1")
                .doesNotContain("secret", "127.0.0.1");
        assertThat(product.header("Cache-Control")).isEqualTo("private, no-cache");
        assertThat(loggedIn("g-skin-dark").get("/?page=2").ok()).isEqualTo(product.text());
        assertThat(news.count()).isEqualTo(2);
    }

    @Test
    void theFirstLineThatHoldsNamesTheProduct() {
        news.does(run -> run.answer(
                run.variable("PGI_PRODUCT") + "," + run.variable("PGI_PREFERONS") + "," + run.number(),
                "Sales-Line: g-edit; when=pr(g-user-*)&kv(mode,edit)",
                "Sales-Line: g-view; when=!kp(plain); vary=pr(g-user-*); last-checked=1h"));
        Visitor one = loggedIn("g-user-1");
        Visitor two = loggedIn("g-user-2");
        one.get("/");
        assertThat(Stream.of(one, two, one, two).map(visitor -> visitor.get("/").ok()))
                .containsExactly("g-view,g-user-1,2", "g-view,g-user-2,3", "g-view,g-user-1,2", "g-view,g-user-2,3");
        assertThat(one.get("/?mode=edit").ok() + " " + one.get("/?mode=edit").ok())
                .isEqualTo("g-edit,g-user-1,4 g-edit,g-user-1,5");
        assertThat(site.texts(2, "/?plain")).containsExactly(",,6", ",,7");
    }

    @Test
    void whatIsKeptIsTheOutputBeforeItsIncludes() {
        news.answers("# <pgi-include pgi-name=live />", HOUR);
        site.porthole("live").answers("#");
        assertThat(site.texts(4, "/")).containsExactly("1 1", "2 2", "2 3", "2 4");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Set-Cookie: a=b",
                "Preferon-Add: a",
                "Session: clear",
                "X-Purge: a",
                "Cache-Control: private",
                "Cache-Control: no-store"
            })
    void someResponsesAreNeverStored(String header) {
        news.answers("#", HOUR, header);
        assertThat(site.texts(4, "/")).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Status: 404", "Cache-Control: max-age=60, x=\"private\""})
    void otherResponsesAre(String header) {
        news.answers("#", HOUR, header);
        assertThat(site.texts(3, "/")).containsExactly("1", "2", "2");
    }

    @Test
    void oneBadLineMeansNoCaching() {
        news.answers("#", HOUR, "Sales-Line: g-edit; when=pr(g-user-*; last-checked=1h");
        assertThat(site.texts(4, "/")).containsExactly("1", "2", "3", "4");
        site.assertLogged("porthole news", "column 25", "expected )");
    }

    @Test
    void newLinesReplaceTheOldAndOnlyALifetimeAppliesAtOnce() {
        news.answers("#", HOUR);
        assertThat(site.texts(3, "/")).containsExactly("1", "2", "2");
        news.answers("#", "Sales-Line: g-view; last-checked=2h");
        assertThat(site.texts(2, "/?lifetime")).containsExactly("3", "3");
        site.pass(ofMinutes(119));
        assertThat(site.get("/?lifetime").ok()).isEqualTo("3");
        news.answers("#", "Sales-Line: g-view; vary=kv(*); last-checked=2h");
        assertThat(site.texts(3, "/?vary")).containsExactly("4", "5", "5");
    }

    @Test
    void aProductThatWouldReplaceTheVisitorsCookieIsRunAgainWithIt() {
        site.edit(SETTINGS + "news.sales = 'g-view; last-checked=1h'");
        news.does(run -> {
            if (run.header("Cookie").isEmpty()) {
                run.answer("stranger", "Set-Cookie: sid=new");
            } else {
                run.answer(run.header("Cookie"));
            }
        });
        Visitor ann = site.visitor();
        ann.cookies().put("sid", "ann");
        assertThat(ann.get("/").ok()).isEqualTo("sid=ann");
        assertThat(news.count()).isEqualTo(2);
        site.assertLogged("porthole news", "g-view", "cookie", "dropped");

        site.pass(ofMillis(119_999));
        assertThat(ann.get("/").ok()).isEqualTo("sid=ann");
        assertThat(news.count())
                .as("for two minutes it gets the whole request at once")
                .isEqualTo(3);
        site.pass(ofMinutes(2));
        assertThat(ann.get("/").ok()).isEqualTo("sid=ann");
        assertThat(news.count()).isEqualTo(5);
        assertThat(ann.cookies()).containsEntry("sid", "ann");
        assertThat(site.get("/").header("Set-Cookie")).isEqualTo("sid=new");
    }
}
