package dev.gangway.simulation.http;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests that miss one URL at the same time, and a back end that keeps timing out. */
class SharingTest {
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            backend.app = { http = "127.0.0.1:1", timeout = "2s" }
            route = [{ path = "/", backend = "app" }]
            """);

    private final Source<BackendCall> origin = site.origin("/");

    @Test
    void missesShareOneRequestEvenIfItsVisitorLeaves() {
        Reply first = site.get("/");
        List<Reply> crowd = crowd(30);
        first.leave();
        origin.call(1).answer("shared", HOUR);
        assertThat(crowd).map(Reply::ok).containsOnly("shared");
        assertThat(origin.count()).isOne();
    }

    @Test
    void thoseWhoWaitedForAPrivateResponseAllAskForTheirOwnAtOnce() {
        List<Reply> crowd = crowd(4);
        origin.call(1).answer("1", "Cache-Control: private");
        assertThat(origin.count()).isEqualTo(4);
        origin.calls().subList(1, 4).forEach(call -> call.answer("" + call.number(), "Cache-Control: private"));
        assertThat(crowd).map(Reply::ok).containsExactlyInAnyOrder("1", "2", "3", "4");
    }

    @ParameterizedTest
    @CsvSource({"119999, 3", "120000, 1"})
    void forTwoMinutesNobodyWaitsForAUrlThatHasProvedUncacheable(int millis, int requests) {
        site.get("/");
        origin.last().answer("mine", "Cache-Control: private");
        site.pass(ofMillis(millis));
        crowd(3);
        assertThat(origin.count() - 1).isEqualTo(requests);
    }

    @Test
    void aResponseThatCanBeKeptEndsThoseTwoMinutes() {
        site.get("/");
        origin.last().answer("mine", "Cache-Control: private");
        site.get("/");
        origin.last().answer("ours", "Cache-Control: max-age=1");
        site.pass(ofSeconds(1));
        crowd(3);
        assertThat(origin.count()).isEqualTo(3);
    }

    @Test
    void thoseWhoWaitedForAnotherVariantShareOneRequestForTheirOwn() {
        List<Reply> crowd = Stream.of("fr", "de", "fr", "de")
                .map(language -> site.get("/", "Accept-Language: " + language))
                .toList();
        for (int number = 1; number <= 2; number++) {
            origin.call(number).answer(origin.call(number).header("Accept-Language"), HOUR, "Vary: Accept-Language");
        }
        assertThat(crowd).map(Reply::ok).containsExactly("fr", "de", "fr", "de");
        assertThat(origin.count()).isEqualTo(2);
    }

    @Test
    void aSharedRequestThatTimesOutFailsEveryoneAtOnce() {
        List<Reply> crowd = crowd(3);
        site.pass(ofMillis(1_999));
        assertThat(crowd).allMatch(Reply::isWaiting);
        site.pass(ofMillis(1));
        assertThat(crowd).map(Reply::status).containsOnly(504);
        assertThat(origin.count()).isOne();
    }

    @Test
    void oneVisitorsTimeoutIsNotAnothers() {
        Reply ann = site.get("/", "Cookie: u=ann");
        origin.answers("quick");
        site.pass(ofSeconds(1));
        Reply stranger = site.get("/");
        site.pass(ofSeconds(1));
        assertThat(ann.status()).isEqualTo(504);
        assertThat(stranger.ok()).isEqualTo("quick");
    }

    @Test
    void aUrlThatTimesOutThreeTimesIsRefusedWhileOneRequestProbesIt() {
        for (int i = 0; i < 3; i++) {
            Reply reply = site.get("/");
            site.pass(ofSeconds(2));
            assertThat(reply.status()).isEqualTo(504);
        }
        site.origin("/other").answers("fine");
        assertThat(site.get("/other").ok()).isEqualTo("fine");
        assertThat(site.get("/").status()).isEqualTo(503);

        site.pass(ofSeconds(4));
        Reply probe = site.get("/");
        origin.call(4).answer("back");
        assertThat(probe.ok()).isEqualTo("back");
        origin.answers("well");
        assertThat(site.texts(2, "/")).containsOnly("well");
    }

    @Test
    void aSlowPageDoesNotShutTheRestOfItsApplication() {
        site.origin("/checkout").answers("paid");
        List<Reply> reports =
                IntStream.range(0, 5).mapToObj(i -> site.get("/?" + i)).toList();
        site.pass(ofSeconds(2));
        assertThat(reports).map(Reply::status).containsOnly(504);
        site.assertLogged("backend app", "breaker");

        site.get("/?next");
        assertThat(origin.count()).isEqualTo(6);
        assertThat(site.visitor().post("/checkout", "a=1").ok()).isEqualTo("paid");
    }

    private List<Reply> crowd(int size) {
        return IntStream.range(0, size).mapToObj(i -> site.get("/")).toList();
    }
}
