package dev.gangway.simulation.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.web.RequestNotes;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a request tells the logs and the metrics of its route, its hits and its misses. */
class MissesTest {
    @RegisterExtension
    final Simulation site = new Simulation();

    @BeforeEach
    void start() {
        site.file("portholes/layout.html", "<pgi-include pgi-name=kept /><pgi-include pgi-name=live />")
                .start(
                        """
                backend.app.http = "127.0.0.1:1"
                route = [
                  { path = "/", backend = "app" },
                  { path = "/", exact = true, host = ["a.example", "b.example"], backend = "app", cache = false },
                  { path = "/page/{id}", page = "layout" },
                ]
                porthole.kept = { scripted = true, sales = ["g-view; last-checked=1m"] }
                porthole.live.scripted = true
                """);
    }

    @Test
    void aResponseIsOneHitOrOneMiss() {
        site.origin("/").answers("home", "Cache-Control: max-age=60");

        assertThat(told(site.get("/", "Cookie: a=1"))).isEqualTo("/ 0 [backend app: cookie]");
        assertThat(told(site.get("/"))).isEqualTo("/ 0 [backend app: absent]");
        assertThat(told(site.get("/"))).isEqualTo("/ 1 []");
        assertThat(told(site.get("http://b.example/"))).isEqualTo("=a.example/ 0 [backend app: route-setting]");
    }

    @Test
    void aRequestThatSharesAFetchIsAHit() {
        var origin = site.origin("/").holds();
        Reply first = site.get("/");
        Reply second = site.get("/");
        origin.last().answer("home", "Cache-Control: max-age=60");

        assertThat(List.of(told(first), told(second))).containsExactly("/ 0 [backend app: absent]", "/ 1 []");
    }

    @Test
    void eachFragmentCountsButATemplateDoesNot() {
        site.porthole("kept").answers("kept");
        site.porthole("live").answers("live");
        site.get("/page/1").ok();

        assertThat(told(site.get("/page/1"))).isEqualTo("/page/{id} 1 [porthole live: no-sales-line]");
    }

    @Test
    void anEsiIncludeCountsForThePagesRoute() {
        site.origin("/").answers("<esi:include src='/me'/>", "Surrogate-Control: max-age=60, content=\"ESI/1.0\"");
        site.origin("/me").answers("me", "Cache-Control: private");
        site.get("/").ok();

        assertThat(told(site.get("/"))).isEqualTo("/ 1 [backend app: private]");
    }

    @Test
    void aLineAboutARoutesBackEndNamesBoth() {
        site.origin("/").answers("home", "Set-Cookie: gangway=1");
        site.get("/").ok();

        site.assertLogged("WARN route /: backend app: it set the session's own cookie");
    }

    private static String told(Reply reply) {
        reply.ok();
        RequestNotes.Source notes = reply.notes().read();
        return reply.notes().route().orElseThrow().name() + " " + notes.hits() + " "
                + notes.misses().stream()
                        .map(miss -> miss.source() + ": " + miss.reason())
                        .toList();
    }
}
