package dev.gangway.simulation.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One part of a page ends the session while a back end is still making another part for the user. */
class LogoutMidPageTest {
    @RegisterExtension
    final Simulation site = new Simulation();

    @ParameterizedTest
    @ValueSource(strings = {"card", "shell"})
    void whatWasMadeForTheUserIsNotStoredForStrangers(String part) {
        site.file("portholes/layout.html", "<pgi-include pgi-name=" + part + " /><pgi-include pgi-name=logout />")
                .start(
                        """
                backend.app.http = "127.0.0.1:1"
                route = [{ path = "/", backend = "app" }, { path = "/page", page = "layout" }, { path = "/login", page = "login" }]
                [porthole]
                card = { backend = "app", url = "/card" }
                shell = { backend = "app", url = "/shell" }
                login.scripted = true
                logout.scripted = true
                """);
        site.origin("/shell")
                .answers("<esi:include src='/card'/>", "Surrogate-Control: max-age=60, content=\"ESI/1.0\"");
        site.porthole("login").answers("in", "Preferon-Add: g-user-ann");
        Source<BackendCall> card = site.origin("/card");
        Source<PortholeCall> logout = site.porthole("logout");
        Visitor ann = site.visitor();
        ann.get("/login").ok();

        Reply page = ann.get("/page");
        logout.last().answer("", "Session: clear");
        card.last().answer(card.last().header("PGI-Preferons"), "Cache-Control: max-age=60");
        assertThat(page.ok()).isEqualTo("g-user-ann");

        card.answers("stranger");
        logout.answers("");
        assertThat(site.get("/page").ok()).isEqualTo("stranger");
    }
}
