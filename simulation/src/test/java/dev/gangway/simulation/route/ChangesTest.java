package dev.gangway.simulation.route;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests that meet a swap of a bundle or an edit of the settings. */
class ChangesTest {
    private static final String SETTINGS =
            """
            backend.app.http = "127.0.0.1:1"
            porthole.news.scripted = true
            porthole.card = { backend = "app", url = "/app", timeout = "1m" }
            route = [{ path = "/news", page = "news" }, { path = "/card", page = "card" }, { path = "/app", backend = "app" }]
            """;

    @RegisterExtension
    final Simulation site = new Simulation().start(SETTINGS);

    private final Source<PortholeCall> news = site.porthole("news").answers("served");
    private final Source<BackendCall> app = site.origin("/app").answers("served");

    @ParameterizedTest
    @CsvSource({"pgi, /news", "pgi, /app", "backend, /app", "backend, /card"})
    void aRequestIsHeldWhileItsHandlerIsAway(String bundle, String path) {
        site.stopBundle(bundle);
        Reply held = site.get(path);
        site.pass(ofMillis(9_999));
        assertThat(held.isWaiting()).isTrue();
        site.startBundle(bundle);
        assertThat(held.ok()).isEqualTo("served");
    }

    @ParameterizedTest
    @CsvSource({"pgi, /news", "pgi, /app", "backend, /app", "backend, /card"})
    void aRequestIsRefusedAfterTenSeconds(String bundle, String path) {
        site.stopBundle(bundle);
        Reply held = site.get(path);
        site.pass(ofSeconds(10));
        assertThat(held.status()).isEqualTo(503);
        site.assertLogged(path, "10s");

        site.startBundle(bundle);
        assertThat(news.count() + app.count()).isZero();
    }

    @Test
    void aCachedResponseNeedsNoBackEndBundle() {
        app.answers("kept", "Cache-Control: max-age=60");
        site.get("/app").ok();
        site.stopBundle("backend");
        assertThat(site.get("/app").ok()).isEqualTo("kept");
    }

    @ParameterizedTest
    @ValueSource(strings = {"pgi", "backend"})
    void aHandlerThatIsReplacedFinishesWhatItHasBegun(String bundle) {
        news.holds();
        app.holds();
        List<Reply> replies = Stream.of("/news", "/app", "/card").map(site::get).toList();
        site.stopBundle(bundle);
        site.startBundle(bundle);
        news.last().answer("finished");
        app.calls().forEach(call -> call.answer("finished"));
        assertThat(replies).map(Reply::ok).containsOnly("finished");
    }

    @Test
    void anEditAppliesToTheNextRequestAndNotToOneUnderWay() {
        news.holds();
        Reply early = site.get("/news");
        site.edit(SETTINGS.replace("page = \"news\"", "page = \"card\", headers = { X-New = \"1\" }"));
        Reply late = site.get("/news");
        news.last().answer("old");
        assertThat(early.ok() + early.header("X-New")).isEqualTo("old");
        assertThat(late.ok() + late.header("X-New")).isEqualTo("served1");
    }

    @Test
    void anEditAddsAndRemovesRoutes() {
        site.get("/news").ok();
        site.edit(SETTINGS.replace("/news", "/latest"));
        assertThat(site.get("/news").status()).isEqualTo(404);
        assertThat(site.get("/latest").ok()).isEqualTo("served");
    }

    @Test
    void whatTheOldBackEndAnswersAfterARouteWasGivenAnotherIsNotKept() {
        app.holds();
        Reply early = site.get("/app");
        site.edit("backend.next.http = '127.0.0.1:2'\n"
                + SETTINGS.replace("backend = \"app\" }]", "backend = \"next\" }]"));
        app.does(call -> call.answer("port " + call.port())).call(1).answer("port 1", "Cache-Control: max-age=60");
        assertThat(early.ok() + ", " + site.get("/app").ok()).isEqualTo("port 1, port 2");
    }
}
