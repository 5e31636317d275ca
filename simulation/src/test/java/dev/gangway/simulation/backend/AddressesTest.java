package dev.gangway.simulation.backend;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Network;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Addresses that are down, and back ends that have several. */
class AddressesTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            backend.pair = { http = ["127.0.0.1:1", "127.0.0.1:2"], timeout = "4s" }
            backend.http = { http = "127.0.0.1:3", timeout = "4s" }
            backend.fastcgi = { fastcgi = "127.0.0.1:3", script = "/index.php" }
            route = [
              { path = "/", backend = "pair", cache = false },
              { path = "/http", backend = "http", cache = false },
              { path = "/fastcgi", backend = "fastcgi", cache = false },
            ]
            """);

    private final Source<BackendCall> origin = site.origin("/").does(call -> call.answer("" + call.port()));
    private final Network network = site.network();
    private final Visitor visitor = site.visitor();

    @ParameterizedTest
    @ValueSource(strings = {"http", "fastcgi"})
    void aBackEndThatRestartsServesAgainAtOnce(String protocol) {
        String path = "/" + protocol;
        site.origin(path).does(call -> call.answer("up" + call.body()));
        site.get(path).ok();
        network.stop(3);
        assertThat(site.get(path).status()).isEqualTo(502);
        site.assertLogged(path, "127.0.0.1:3", "cannot be reached", "start it");
        assertThat(site.metric("backend.up", protocol)).isZero();

        network.start(3);
        assertThat(visitor.post(path, "!").ok()).isEqualTo("up!");
        assertThat(site.metric("backend.up", protocol)).isOne();
    }

    @Test
    void addressesTakeTurns() {
        assertThat(site.texts(4, "/")).containsExactly("1", "2", "1", "2");
    }

    @Test
    void anAddressThatHasFailedIsPassedOverForFiveSeconds() {
        network.stop(1);
        assertThat(visitor.post("/", "never sent to the first").ok()).isEqualTo("2");
        site.assertLogged("127.0.0.1:1", "cannot be reached", "another address");

        network.start(1);
        site.pass(ofMillis(4_999));
        assertThat(site.texts(4, "/")).containsOnly("2");
        site.pass(ofMillis(1));
        assertThat(site.texts(3, "/")).startsWith("1").contains("2");
        site.assertLogged("127.0.0.1:1", "answers again");
    }

    @ParameterizedTest
    @CsvSource({"GET, 2", "PUT, 2", "POST, 1"})
    void onlyWhatIsSafeIsSentToTheNextAddress(String method, int tries) {
        origin.does(Call::fail);
        assertThat(visitor.send(method, "/", "").status()).isEqualTo(502);
        assertThat(origin.calls())
                .map(BackendCall::port)
                .doesNotHaveDuplicates()
                .hasSize(tries);
    }

    @Test
    void aRequestThatWasPartlyAnsweredIsNotSentAgain() {
        origin.does(call -> {
            call.raw("HTTP/1.1 200");
            call.fail();
        });
        assertThat(site.get("/").status()).isEqualTo(502);
        assertThat(origin.count()).isOne();
    }

    @Test
    void theAddressesShareTheTimeoutForConnecting() {
        network.silence(1);
        network.silence(3);
        Reply ofPair = site.get("/");
        Reply ofOne = site.get("/http");
        site.pass(ofMillis(1_999));
        assertThat(ofPair.isWaiting()).isTrue();
        site.pass(ofMillis(1));
        assertThat(ofPair.ok()).isEqualTo("2");
        site.pass(ofSeconds(2));
        assertThat(ofOne.status()).isEqualTo(504);
    }
}
