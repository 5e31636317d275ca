package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The setting {@code session.private}. */
class PrivateSessionTest {
    private static final String SITE =
            """
            backend.app.http = "127.0.0.1:1"
            route = [
              { path = "/", page = "live" },
              { path = "/merged", page = "live", cache-control = "merge" },
              { path = "/plain", page = "plain" },
              { path = "/change", page = "change" },
              { path = "/app", backend = "app", require = "pr(g-user-*)" },
            ]
            porthole.live.scripted = true
            porthole.change.scripted = true
            """;

    @RegisterExtension
    final Simulation site = new Simulation().file("portholes/plain.html", "plain");

    private Visitor annOn(String settings) {
        site.start(settings + SITE);
        site.porthole("live").does(run -> run.answer(run.variable("PGI_PREFERONS"), "Cache-Control: max-age=60"));
        Visitor ann = site.visitor();
        change(ann, "Preferon-Add: x-basket");
        change(ann, "Preferon-Add: g-user-ann");
        assertThat(ann.get("/").ok()).isEqualTo("g-user-ann,x-basket");
        return ann;
    }

    private void change(Visitor visitor, String... headers) {
        site.porthole("change").answers("", headers);
        visitor.post("/change", "").ok();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    true  | g-user-bob | g-user-bob
                    true  | x-left     | x-left
                    true  | g-user-ann | g-user-ann,x-basket
                    false | g-user-bob | g-user-bob,x-basket
                    false | x-left     | x-basket,x-left
                    """)
    void aSessionEndsWhenItsUserLeaves(boolean isPrivate, String added, String held) {
        Visitor visitor = annOn("session.private = " + isPrivate + "\n");
        change(visitor, "Preferon-Remove: g-user-*", "Preferon-Add: " + added);
        assertThat(visitor.get("/").ok()).isEqualTo(held);
    }

    @Test
    void aBrowserMayStoreOnlyPagesThatAreNotPersonal() {
        Visitor ann = annOn("session.private = true\n");
        site.origin("/app/page").answers("mine", "Content-Type: text/html", "Cache-Control: max-age=60");
        site.origin("/app/logo").answers("logo", "Content-Type: image/png", "Cache-Control: max-age=60");
        assertThat(ann.get("/").header("Cache-Control")).isEqualTo("private, no-cache, no-store");
        assertThat(ann.get("/merged").header("Cache-Control")).isEqualTo("private, max-age=60, no-store");
        assertThat(ann.get("/app/page").header("Cache-Control")).isEqualTo("private, max-age=60, no-store");
        assertThat(ann.get("/app/logo").header("Cache-Control")).isEqualTo("private, max-age=60");
        assertThat(ann.get("/plain").header("Cache-Control")).isEqualTo("no-cache");
        assertThat(site.get("/").header("Cache-Control")).isEqualTo("private, no-cache");
    }

    @Test
    void itIsOffByDefault() {
        assertThat(annOn("").get("/").header("Cache-Control")).isEqualTo("private, no-cache");
    }
}
