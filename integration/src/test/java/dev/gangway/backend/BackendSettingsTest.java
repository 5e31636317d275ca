package dev.gangway.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import dev.gangway.testing.Server;
import org.junit.jupiter.api.Test;

/** What {@code gangway check} says of back ends, and what a site without one is spared. */
class BackendSettingsTest {
    @Test
    void eachMistakeHasItsLineAndARemedy() {
        try (Folder site = new Folder()) {
            site.write(
                    "gangway.toml",
                    """
                    [backend]
                    none = {}
                    both = { http = "localhost:1", fastcgi = "localhost:2", script = "a.php" }
                    path = { http = "http://localhost:1/app" }
                    port = { http = "localhost" }
                    empty = { http = [] }
                    bare = { fastcgi = "localhost:1" }
                    typo = { http = "localhost:1", conections = 1 }
                    stray = { http = "localhost:1", root = "." }
                    plain = { http = "localhost:1", ca-file = "gangway.toml" }
                    index = { fastcgi = "localhost:1", root = ".", index = "../x.php" }
                    [[route]]
                    path = "/"
                    backend = "shop"
                    [porthole.card]
                    backend = "typo"
                    url = "cards/{sku}"
                    """);
            Run check = Run.gangway("check", site.path());

            assertThat(check.status()).isOne();
            assertThat(check.out() + check.err())
                    .contains(
                            ":2: a back end has no address",
                            ":3: a back end has both http and fastcgi",
                            ":4: backend.path.http is not an address",
                            ":5: backend.port.http is not an address",
                            ":6: backend.empty.http is an empty list",
                            ":7: a fastcgi back end needs either script or root",
                            ":8: unknown key backend.typo.conections; did you mean connections?",
                            ":9: backend.stray.root is for a fastcgi back end",
                            ":10: backend.plain.ca-file is for https:// addresses",
                            ":11: backend.index.index is not the name of a .php file",
                            ":14: there is no [backend.shop]; add it, or name one of bare, both",
                            ":17: porthole.card.url is not a path");
        }
    }

    @Test
    void theClientComesWithTheFirstBackEndAndFollowsItsEdits() {
        String settings = "[listen]\nhttp = 0\nadmin = 0\n";
        try (ScriptedBackend backend = ScriptedBackend.http().on("/card", card("old"));
                ScriptedBackend next = ScriptedBackend.http().on("/card", card("new"));
                Gangway gangway = new Gangway(settings)) {
            ProcessBuilder serve = Server.gangwayCommand("serve", gangway.site().path());
            serve.environment()
                    .merge(
                            "GANGWAY_JAVA_OPTS",
                            " -Xlog:class+load:file=" + gangway.site().resolve("classes"),
                            String::concat);
            Client admin = new Operator(gangway.start(serve)).stranger();
            assertThat(admin.get("/metrics").ok()).doesNotContain("gangway_backend");
            assertThat(gangway.site().read("classes"))
                    .contains("dev.gangway.backend.Backends")
                    .doesNotContain("org.apache.hc.");

            settings +=
                    "[[route]]\npath = \"/\"\npage = \"card\"\n[porthole.card]\nbackend = \"shop\"\nurl = \"/card\"\n";
            gangway.edit(settings + backend.table("shop"));
            Patience.eventually(() -> assertThat(gangway.get("/").text()).isEqualTo("old"));
            assertThat(gangway.get("/").ok()).isEqualTo("old");
            assertThat(backend.calls("/card")).hasSize(1);
            assertThat(Run.gangway("check", gangway.site().path()).succeeds().out())
                    .doesNotContain("card");
            assertThat(Run.gangway("status", gangway.site().path()).out())
                    .contains("shop: " + backend.address() + " up (connections 1");

            gangway.edit(settings.replace("shop", "next") + next.table("next"));
            Patience.eventually(() -> assertThat(gangway.get("/").text()).isEqualTo("new"));
        }
    }

    private static ScriptedBackend.Answer card(String text) {
        return call -> call.respond(200, text, "Content-Type: text/html", "Cache-Control: max-age=600");
    }
}
