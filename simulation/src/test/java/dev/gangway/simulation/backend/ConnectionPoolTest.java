package dev.gangway.simulation.backend;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How connections to one address are kept, reused, queued for and closed. */
class ConnectionPoolTest {
    private static final String SETTINGS =
            """
            limits.queue = 2
            route = [{ path = "/", backend = "app", cache = false }]
            [backend.app]
            http = "127.0.0.1:1"
            timeout = "5s"
            """;
    private static final String NARROW = SETTINGS + "connections = 1\n";

    @RegisterExtension
    final Simulation site = new Simulation();

    private final Source<BackendCall> origin = site.origin("/").does(call -> call.answer(call.body()));
    private final Visitor visitor = site.visitor();

    @Test
    void aConnectionIsKeptUntilItHasBeenIdleForThirtySeconds() {
        site.start(SETTINGS).texts(3, "/");
        assertThat(origin.calls()).map(BackendCall::placeOnConnection).containsExactly(1, 2, 3);
        site.pass(ofMillis(29_999));
        assertThat(site.network().openConnections()).isOne();
        site.pass(ofMillis(1));
        assertThat(site.network().openConnections()).isZero();
    }

    @Test
    void aConnectionThatTheBackEndClosesLeavesThePoolAtOnce() {
        site.start(SETTINGS).get("/").ok();
        site.network().hangUp(1);
        assertThat(site.metric("backend.connections")).isZero();
    }

    /** A server may close just after its first response, or when a connection has been idle for long. */
    @ParameterizedTest
    @CsvSource({"1, 49, false", "1, 50, true", "1, 999, true", "1, 1000, false", "2, 0, true"})
    void aPostTakesOnlyAConnectionThatIsSurelyOpen(int served, int idleMillis, boolean reused) {
        site.start(SETTINGS).texts(served, "/");
        site.pass(ofMillis(idleMillis));
        visitor.post("/", "once").ok();
        assertThat(origin.last().placeOnConnection()).isEqualTo(reused ? served + 1 : 1);
    }

    @ParameterizedTest
    @CsvSource({"599, 1", "600, 3"})
    void anAddressThatClosesEarlyGetsANewConnectionForEachPostForTenMinutes(int seconds, int place) {
        site.start(SETTINGS).get("/").ok();
        site.network().hangUp(1);
        site.pass(ofSeconds(seconds));
        site.texts(2, "/");
        visitor.post("/", "once").ok();
        assertThat(origin.last().placeOnConnection()).isEqualTo(place);
    }

    @Test
    void aKeptConnectionThatClosesUnderARequestCostsOnlyAnotherTry() {
        site.start(SETTINGS);
        origin.does(call -> {
            if (call.placeOnConnection() > 1) {
                call.fail();
            } else {
                call.answer(call.body());
            }
        });
        for (String body : List.of("first", "second", "x".repeat(300_000))) {
            assertThat(visitor.send("PUT", "/", body).ok()).isEqualTo(body);
        }
        assertThat(origin.calls()).map(BackendCall::placeOnConnection).containsExactly(1, 2, 1, 2, 1);
        for (int i = 0; i < 5; i++) {
            site.pass(ofMillis(100));
            assertThat(visitor.post("/", "once").ok()).isEqualTo("once");
        }
        assertThat(site.metric("backend.failures")).isZero();
    }

    @Test
    void requestsQueueForAConnectionUpToTheLimit() {
        site.start(NARROW);
        origin.holds();
        List<Reply> replies = Stream.of("GET", "POST", "GET")
                .map(method -> visitor.send(method, "/", ""))
                .toList();
        assertThat(site.metric("backend.waiting")).isEqualTo(2);
        assertThat(site.get("/").status()).isEqualTo(503);
        site.assertLogged("backend app", "queue is full");
        assertThat(site.metric("backend.connections")).isOne();

        origin.answers("#").call(1).answer("1");
        assertThat(replies).map(Reply::ok).containsExactly("1", "2", "3");
    }

    @Test
    void aRequestLeavesTheQueueWithItsVisitorOrAtTheTimeout() {
        site.start(NARROW);
        origin.does(call -> call.begin(200, "Content-Length: 100"));
        site.get("/");
        Reply impatient = site.get("/");
        Reply patient = site.get("/");
        impatient.leave();
        assertThat(site.metric("backend.waiting")).isOne();

        site.pass(ofMillis(4_999));
        origin.last().send("still here");
        assertThat(patient.isWaiting()).isTrue();
        site.pass(ofMillis(1));
        assertThat(patient.status()).isEqualTo(503);
        assertThat(origin.count()).isOne();
    }

    @Test
    void aRequestThatWaitedThroughASwapCanStillConnect() {
        site.start(NARROW);
        origin.holds();
        List<Reply> replies = List.of(site.get("/"), site.get("/"));
        site.stopBundle("backend");
        site.startBundle("backend");
        origin.answers("served").call(1).answer("served", "Connection: close");
        assertThat(replies).map(Reply::ok).containsOnly("served");
        assertThat(site.network().openConnections()).isZero();
    }

    @Test
    void onlyAnEditOfItsOwnTableClosesTheConnectionsOfABackEnd() {
        site.start(SETTINGS).get("/").ok();
        site.edit(SETTINGS.replace("queue = 2", "queue = 3"));
        assertThat(site.network().openConnections()).isOne();
        site.edit(NARROW);
        assertThat(site.network().openConnections()).isZero();
    }
}
