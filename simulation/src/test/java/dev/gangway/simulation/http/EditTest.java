package dev.gangway.simulation.http;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which edits of the settings keep what is cached. */
class EditTest {
    private static final String SETTINGS =
            """
            route = [{ path = "/app", backend = "app" }, { path = "/card", page = "card" }, { path = "/sold", page = "sold" }]
            porthole.card = { backend = "app", url = "/app/card" }
            porthole.sold = { backend = "app", url = "/app/sold" }
            [backend.app]
            fastcgi = "127.0.0.1:1"
            script = "/index.php"
            """;

    @RegisterExtension
    final Simulation site = new Simulation().start(SETTINGS);

    private final Source<BackendCall> app =
            site.origin("/app").answers("#", "Cache-Control: max-age=60, stale-if-error=600");

    @BeforeEach
    void fillTheCache() {
        site.origin("/app/card").answers("#", "Cache-Control: max-age=60");
        // The first run of a back end only shows that it has a sales line, and is not kept.
        site.origin("/app/sold")
                .does(call -> call.answer("" + (call.number() - 1), "Sales-Line: g-view; vary=none; last-checked=1m"));
        site.get("/sold").ok();
        assertThat(shown() + shown()).isEqualTo("111111");
    }

    private String shown() {
        return site.get("/app").ok()
                + site.get("/card").ok()
                + site.get("/sold").ok();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    script = | timeout = "5s"; script =
                    script = | connections = 3; streams = 5; probe = "/up"; script =
                    "127.0.0.1:1" | ["127.0.0.1:2", "127.0.0.1:3"]
                    "app" }, | "app", same-origin = true, headers = { X-New = "1" } },
                    url = | timeout = "3s", workers = 2, url =
                    """)
    void anEditThatLeavesTheResponsesAsTheyAreKeepsThem(String old, String edited) {
        site.edit(SETTINGS.replace(old, edited.replace("; ", "\n")));
        assertThat(shown()).isEqualTo("111");
        assertThat(site.log()).noneMatch(line -> line.contains("dropped"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    /index.php | /other.php | 222 | route /app | script
                    /index.php | /other.php | 222 | porthole sold | script
                    "app" }, | "app", esi = true }, | 211 | route /app | esi
                    "app" }, | "app", cookies.vary = ["a"] }, | 211 | route /app | cookies
                    /app/card | /app/card?new | 121 | porthole card | url
                    """)
    void anEditThatChangesThemDropsThemAndSaysSo(String old, String edited, String shown, String source, String key) {
        site.edit(SETTINGS.replace(old, edited));
        site.assertLogged(source, "dropped", "changed " + key);
        assertThat(shown()).isEqualTo(shown);
    }

    @Test
    void aRouteThatIsRemovedAndPutBackStartsEmpty() {
        site.edit(SETTINGS.replace("path = \"/app\"", "path = \"/other\""));
        site.assertLogged("route /app", "dropped", "removed the route");
        site.edit(SETTINGS);
        assertThat(shown()).isEqualTo("211");
    }

    @Test
    void aStaleCopyOutlastsAnEditDuringAnOutageAndTheNewTimeoutApplies() {
        site.pass(ofSeconds(61));
        app.holds();
        site.edit(SETTINGS + "timeout = '2s'");
        Reply reply = site.get("/app");
        site.pass(ofSeconds(2));
        assertThat(reply.ok()).isEqualTo("1");
    }

    @Test
    void aPurgeStillReachesWhatAnEditHasKept() {
        site.edit(SETTINGS.replace(":1", ":2"));
        site.purge(new Purge.Porthole(new Key("route-app")));
        site.purge(new Purge.Porthole(new Key("sold")));
        assertThat(shown()).isEqualTo("212");
    }
}
