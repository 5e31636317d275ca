package dev.gangway.simulation.page;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What ends a product: its age, idleness, a purge or an edit. */
class ProductLifetimeTest {
    @RegisterExtension
    final Simulation site = new Simulation();

    private final Source<PortholeCall> news = site.porthole("news").answers("#");

    private static String selling(String... lines) {
        return """
                route = [{ path = "/", page = "news" }, { path = "/editor", page = "editor" }]
                [porthole]
                editor.scripted = true
                news = { scripted = true, sales = ["%s"] }
                """
                .formatted(String.join("\", \"", lines));
    }

    @Test
    void ageEndsIt() {
        site.start(selling("g-view; last-checked=200ms")).get("/").ok();
        site.pass(ofMillis(199));
        assertThat(site.get("/").ok()).isEqualTo("1");
        site.pass(ofMillis(1));
        assertThat(site.texts(2, "/")).containsExactly("2", "2");
    }

    @Test
    void idlenessEndsIt() {
        site.start(selling("g-view; not-used-for=10s")).get("/").ok();
        for (int i = 0; i < 3; i++) {
            site.pass(ofMillis(9_999));
            assertThat(site.get("/").ok()).isEqualTo("1");
        }
        site.pass(ofSeconds(10));
        assertThat(site.get("/").ok()).isEqualTo("2");
    }

    @Test
    void aStaleProductStandsInWhileOneRunRenewsIt() {
        site.start(selling("g-view; last-checked=10s; x-stale=1m")).get("/").ok();
        news.holds();
        site.pass(ofSeconds(10));
        assertThat(site.texts(3, "/")).containsOnly("1");
        news.last().answer("new");
        assertThat(site.get("/").ok()).isEqualTo("new");
        assertThat(news.count()).isEqualTo(2);
    }

    @Test
    void aStaleProductStandsInWhileItsPortholeFailsUntilItsTimeIsUp() {
        site.start(selling("g-view; last-checked=10s; x-stale=1m")).get("/").ok();
        news.does(Call::fail);
        site.pass(ofMillis(69_999));
        assertThat(site.texts(2, "/")).containsOnly("1");
        site.assertLogged("porthole news", "stale");
        assertThat(site.log()).noneMatch(line -> line.contains("GET /: porthole"));

        site.pass(ofMillis(1));
        assertThat(site.get("/").status()).isEqualTo(502);
        news.answers("new");
        assertThat(site.get("/").ok()).isEqualTo("new");
    }

    @Test
    void aPurgeOrAnEditDropsProducts() {
        site.start(selling("g-view; last-checked=1h; x-tag=news"));
        assertThat(site.texts(2, "/")).containsExactly("1", "1");
        site.porthole("editor").answers("", "X-Purge: other, News");
        site.get("/editor").ok();
        assertThat(site.texts(2, "/")).containsExactly("2", "2");
        site.purge(new Purge.Porthole(new Key("news")));
        assertThat(site.texts(2, "/")).containsExactly("3", "3");
        site.purge(new Purge.All());
        assertThat(site.texts(2, "/")).containsExactly("4", "4");
        site.purge(Purge.Url.of("", "/"));
        assertThat(site.texts(2, "/")).containsExactly("5", "5");
        site.edit(selling("g-view; last-checked=2h"));
        assertThat(site.texts(2, "/")).containsExactly("6", "6");
    }

    @Test
    void aPurgeCatchesARunUnderWay() {
        site.start(selling("g-view; last-checked=1h; x-tag=news"));
        news.holds();
        Reply early = site.get("/");
        site.purge(new Purge.Tag("news", false));
        news.answers("#").call(1).answer("1");
        assertThat(early.ok()).isEqualTo("1");
        assertThat(site.texts(2, "/")).containsExactly("2", "2");
    }

    @Test
    void aPurgeCoversWhatItsProgramChangesLaterAndOnlyItsOwnSalesLine() {
        site.start(selling(
                "g-view; when=kp(a); vary=none; last-checked=1h; x-tag=news", "g-view; vary=none; last-checked=1h"));
        site.get("/editor");
        PortholeCall editor = site.porthole("editor").last();
        editor.begin(200, "X-Purge: news");
        news.answers("old");
        assertThat(site.get("/").ok() + site.get("/?a").ok()).isEqualTo("oldold");

        news.answers("new");
        editor.end();
        assertThat(site.get("/").ok() + site.get("/?a").ok()).isEqualTo("oldnew");
    }
}
