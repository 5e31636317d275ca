package dev.gangway.simulation.backend;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A back end whose addresses are asked for its {@code probe}. */
class ProbeTest {
    private static final String SETTINGS =
            """
            route = [{ path = "/", backend = "app", cache = false }]
            [backend.app]
            http = ["127.0.0.1:1", "127.0.0.1:2"]
            probe = "/up"
            """;

    @RegisterExtension
    final Simulation site = new Simulation();

    private final Source<BackendCall> origin = site.origin("/").does(call -> call.answer("" + call.port()));
    private final Source<BackendCall> probe = site.origin("/up").answers("yes");

    @ParameterizedTest
    @CsvSource({"false, 302", "false, 503", "true, 404"})
    void anAddressThatFailsItsProbeGetsNoVisitorsUntilItPasses(boolean fastCgi, int status) {
        probe.does(call -> call.answer(call.port() == 1 ? status : 204, ""));
        site.start(fastCgi ? SETTINGS.replace("http", "script = '/index.php'\nfastcgi") : SETTINGS);
        site.pass(ofSeconds(60));
        assertThat(probe.count()).isEqualTo(2 * 31);
        assertThat(site.texts(4, "/")).containsOnly("2");
        assertThat(site.trouble()).contains("127.0.0.1:1", "its probe is answered with " + status);
        assertThat(site.log()).filteredOn(line -> line.contains("probe")).hasSize(1);
        assertThat(site.metric("backend.requests")).isEqualTo(4);

        probe.answers("yes");
        site.pass(ofSeconds(2));
        assertThat(site.texts(2, "/")).containsExactlyInAnyOrder("1", "2");
        site.assertLogged("127.0.0.1:1", "passes its probe again");
    }

    @Test
    void aProbeFindsAnAddressThatHangsBeforeAVisitorDoes() {
        probe.does(call -> {
            if (call.port() == 2) {
                call.answer("yes");
            }
        });
        site.start(SETTINGS).pass(ofSeconds(3));
        assertThat(site.texts(4, "/")).containsOnly("2");
        site.assertLogged("127.0.0.1:1", "its probe gets no answer", "silent for 3s");
        assertThat(probe.calls()).filteredOn(call -> call.port() == 1).allMatch(Call::isAbandoned);
    }

    @Test
    void whenNoAddressPassesTheyAllGetVisitors() {
        probe.answers(404, "missing");
        site.start(SETTINGS).pass(ofSeconds(1));
        assertThat(site.texts(2, "/")).containsExactlyInAnyOrder("1", "2");
        assertThat(site.trouble()).contains("every address");
    }

    @Test
    void aProbeDoesNotWaitBehindVisitors() {
        origin.holds();
        site.start(SETTINGS + "connections = 1");
        site.get("/");
        site.get("/");
        site.pass(ofSeconds(10));
        assertThat(site.metric("backend.up")).isEqualTo(2);
    }

    @Test
    void aProbeNamesTheAddressOrTheHostOfItsUrl() {
        site.start(SETTINGS).pass(ofSeconds(1));
        assertThat(probe.calls()).map(call -> call.header("Host")).containsOnly("127.0.0.1:1", "127.0.0.1:2");
        site.edit(SETTINGS.replace("/up", "https://shop.example/up?deep"));
        assertThat(probe.last().target()).isEqualTo("/up?deep");
        assertThat(probe.last().header("Host")).isEqualTo("shop.example");
        assertThat(probe.last().header("X-Forwarded-Proto")).isEqualTo("https");
    }

    @Test
    void probingEndsWithItsSettingAndWithItsBundle() {
        site.start(SETTINGS).pass(ofSeconds(1));
        site.edit(SETTINGS.replace("probe", "#"));
        site.pass(ofSeconds(10));
        assertThat(probe.count()).isEqualTo(2);
        site.edit(SETTINGS);
        site.stopBundle("backend");
        site.pass(ofSeconds(10));
        assertThat(probe.count()).isEqualTo(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"up", "/a b", "/../up", "/%zz", "ftp://shop/up"})
    void aProbeThatIsNoPathIsRefused(String path) {
        assertThatThrownBy(() -> site.start(SETTINGS.replace("/up", path)))
                .hasMessageContaining("backend.app.probe is not a path");
    }
}
