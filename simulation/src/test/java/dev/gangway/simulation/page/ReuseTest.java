package dev.gangway.simulation.page;

import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.status.Trace;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One output in several places, several outputs of one program, and URLs as fragments. */
class ReuseTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            limits.includes = 30
            backend.app.http = "127.0.0.1:1"
            route = [
              { path = "/", page = "outer", exact = true },
              { path = "/inner", page = "inner" },
              { path = "/card", page = "card" },
              { path = "/live", page = "live" },
              { path = "/app", backend = "app" },
            ]
            [porthole]
            card = { scripted = true, sales = "g-view; vary=none; last-checked=1h; x-anywhere" }
            live.scripted = true
            each.each-include = true
            """);

    private Reply page(String template) {
        return site.file("portholes/outer.html", template).get("/");
    }

    private static String source(String url) {
        return "[<pgi-include pgi-src=\"" + url + "\">fallback</pgi-include>]";
    }

    @Test
    void aProductForAnywhereIsMadeOnceAndIsNotToldItsPlace() {
        var card = site.porthole("card").does(run -> run.answer(run.variable("PGI_REQUEST") + "|"));
        site.file("portholes/box.html", "<pgi-include pgi-name=card />");
        String thrice = "pgi-path=&pgi-key=card&pgi-id=|".repeat(3);
        assertThat(page("<pgi-include pgi-name=card /><pgi-include pgi-name=card /><pgi-include pgi-name=box />")
                        .ok())
                .isEqualTo(thrice);
        assertThat(site.get("/?again").ok()).isEqualTo(thrice);
        assertThat(card.count()).isOne();
    }

    @Test
    void eachIncludeGetsItsOwnRunOrTheLogAndTheCheckSayWhyNot() {
        Stream.of("once", "each").forEach(key -> site.cgiPorthole(key).does(run -> run.answer(run.argument("sku"))));
        String template = Stream.of("once", "each")
                .map("<pgi-include pgi-name=%s sku=1 /><pgi-include pgi-name=%<s sku=2 />"::formatted)
                .collect(joining(" "));
        assertThat(page(template).ok()).isEqualTo("11 12");
        site.assertLogged("porthole once", "once a page", "each-include");
        assertThat(site.check().toString()).contains("once runs once a page").doesNotContain("each runs once");
    }

    @Test
    void aSourceIsWhatTheSitesRoutesAnswerAndHasNoPortholesRights() {
        site.file("portholes/inner.html", "inner");
        site.origin("/app/doc")
                .does(call -> call.answer(
                        "<html><body>" + call.target() + "<pgi-include pgi-name=inner/></body></html>",
                        "Set-Cookie: doc=1",
                        "Preferon-Add: g-class-admin"));
        Reply page = page(source("app/doc?a=1&amp;b=é")
                + source("http://elsewhere.example/inner")
                + source("/nowhere")
                + source("/app/gone"));
        assertThat(page.ok())
                .isEqualTo("[/app/doc?a=1&b=%C3%A9<pgi-include pgi-name=inner/>][inner][fallback][fallback]");
        assertThat(page.headers("Set-Cookie")).containsExactly("doc=1");
        site.assertLogged("/app/gone", "404");
        assertThat(site.check().toString()).contains("no route takes /nowhere");
    }

    @Test
    void aSourceHasTenSeconds() {
        site.origin("/app").holds();
        Reply page = page(source("/app"));
        site.pass(ofMillis(9_999));
        assertThat(page.isWaiting()).isTrue();
        site.pass(ofMillis(1));
        assertThat(page.ok()).isEqualTo("[fallback]");
    }

    @Test
    void sourcesCannotLoopOrMultiplyWithoutEnd() {
        assertThat(page("o" + source("/")).ok()).isEqualTo("o[fallback]");
        site.assertLogged("includes itself");

        var endless = site.porthole("live").answers("<pgi-include pgi-src=\"?#a\"/><pgi-include pgi-src=\"?#b\"/>");
        site.get("/live").ok();
        assertThat(endless.count()).isBetween(2, 31);
    }

    @Test
    void aTraceAsksAsAVisitorAndTellsWhatAProductWasNotGiven() {
        var live = site.porthole("live").answers("bye", "Session: clear");
        assertThat(site.trace("/live", List.of("Accept-Language: fr"), List.of("G_User_7", "a")))
                .map(Trace::verdict)
                .containsExactly(Trace.Verdict.UNCACHED);
        assertThat(live.last().variable("PGI_PREFERONS") + " " + live.last().header("Accept-Language"))
                .isEqualTo("a,g-user-7 fr");
        assertThat(site.sessions()).as("a traced logout stores no session").isZero();

        site.porthole("card").answers("card");
        assertThat(site.trace("/card", List.of("Accept-Language: fr"), List.of("G_User_7"))
                        .get(0)
                        .withheld())
                .contains("pgi-path", "pgi-id", "HTTP_ACCEPT_LANGUAGE", "pr(g-user-7)");
    }
}
