package dev.gangway.simulation.backend;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One of two addresses accepts connections, and then hangs or answers with errors. */
class SickAddressTest {
    private static final String SETTINGS =
            """
            route = [{ path = "/", backend = "app", cache = false }, { path = "/page", page = "card" }]
            porthole.card = { backend = "app", url = "/", timeout = "2s" }
            [backend.app]
            http = ["127.0.0.1:1", "127.0.0.1:2"]
            timeout = "4s"
            """;

    @RegisterExtension
    final Simulation site = new Simulation().start(SETTINGS);

    private final Source<BackendCall> origin = site.origin("/").does(SickAddressTest::serve);
    private final Visitor visitor = site.visitor();

    private static void serve(BackendCall call) {
        call.answer("" + call.port());
    }

    private void theFirstAddress(Consumer<BackendCall> fault) {
        origin.does(call -> (call.port() == 1 ? fault : (Consumer<BackendCall>) SickAddressTest::serve).accept(call));
    }

    private List<BackendCall> callsOfTheFirst() {
        return origin.calls().stream().filter(call -> call.port() == 1).toList();
    }

    private void hangUntilLeftOut() {
        theFirstAddress(call -> {});
        Reply first = site.get("/");
        site.pass(ofSeconds(4));
        assertThat(first.ok()).isEqualTo("2");
    }

    @Test
    void aGetThatMeetsSilenceTriesTheOtherAddress() {
        hangUntilLeftOut();
        site.assertLogged("127.0.0.1:1", "silent for 4s", "left out");
        assertThat(site.trouble()).isEqualTo("backend app (127.0.0.1:1) is left out, since it does not answer");
        assertThat(site.texts(4, "/")).containsOnly("2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"POST", "PUT", "DELETE"})
    void aRequestThatMayStillTakeEffectIsNotSentAgain(String method) {
        theFirstAddress(call -> {});
        Reply reply = visitor.send(method, "/", "");
        site.pass(ofSeconds(4));
        assertThat(reply.status()).isEqualTo(504);
        assertThat(origin.count()).isOne();
    }

    @Test
    void anAddressThatHasBeenSilentForASecondGetsNoMoreRequests() {
        theFirstAddress(call -> {});
        site.get("/");
        site.pass(ofSeconds(1));
        assertThat(site.texts(4, "/")).containsOnly("2");
        assertThat(site.trouble()).isEmpty();
    }

    @Test
    void afterARestOneRequestTriesItAndWaitsOnlyASecond() {
        hangUntilLeftOut();
        site.pass(ofSeconds(60));
        assertThat(site.metric("backend.up", "127.0.0.1:1")).isZero();
        Reply trial = site.get("/");
        assertThat(site.texts(4, "/")).containsOnly("2");
        site.pass(ofSeconds(1));
        assertThat(trial.ok()).isEqualTo("2");
        assertThat(site.texts(4, "/")).containsOnly("2");
        assertThat(callsOfTheFirst()).hasSize(2);
        assertThat(site.metric("backend.up", "127.0.0.1:1")).isZero();
    }

    @Test
    void aSlowAnswerToTheTrialRestoresTheAddress() {
        hangUntilLeftOut();
        site.pass(ofSeconds(5));
        origin.holds();
        Reply trial = site.get("/");
        site.pass(ofSeconds(2));
        serve(callsOfTheFirst().get(1));
        assertThat(trial.ok()).isEqualTo("1");
        assertThat(origin.last().isAbandoned()).isTrue();
        site.assertLogged("127.0.0.1:1", "answers again");
        assertThat(site.trouble()).isEmpty();
    }

    @Test
    void aPostIsTheTrialOnlyWhenNoGetComes() {
        hangUntilLeftOut();
        origin.does(SickAddressTest::serve);
        site.pass(ofMillis(9_900));
        assertThat(visitor.post("/", "a").ok()).isEqualTo("2");
        site.pass(ofMillis(100));
        assertThat(visitor.post("/", "a").ok()).isEqualTo("1");
    }

    @Test
    void portholesThatGiveUpBeforeTheTimeoutStillShowThatItHangs() {
        theFirstAddress(call -> {});
        List<Reply> replies = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            replies.add(site.get("/page"));
            site.pass(ofSeconds(3));
        }
        assertThat(replies).filteredOn(reply -> reply.status() != 200).hasSize(3);
        site.assertLogged("127.0.0.1:1", "given up", "left out");
    }

    @Test
    void aUrlThatHangsEverywhereLeavesOutNoAddressThatAnswersOthers() {
        Source<BackendCall> slow = site.origin("/slow").holds();
        site.edit(SETTINGS.replace(":2\"", ":2\", \"127.0.0.1:3\""));
        Reply reply = site.get("/slow");
        for (int i = 0; i < 16; i++) {
            site.texts(3, "/");
            site.pass(ofMillis(500));
            assertThat(site.metric("backend.up")).isEqualTo(3);
        }
        assertThat(reply.status()).isEqualTo(504);
        assertThat(slow.count()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {500, 502, 503, 504})
    void anAddressThatAnswersOnlyErrorsIsLeftOutUntilItAnswersWell(int status) {
        theFirstAddress(call -> call.answer(status, "broken"));
        assertThat(IntStream.range(0, 50).map(i -> site.get("/?" + i).status()).filter(got -> got != 200))
                .containsExactly(status, status);
        assertThat(site.metric("backend.failures", "127.0.0.1:1")).isEqualTo(3);
        assertThat(site.metric("backend.up", "127.0.0.1:1")).isZero();
        assertThat(site.trouble()).isEqualTo("backend app (127.0.0.1:1) is left out, since it answers " + status);
        site.assertLogged("127.0.0.1:1", "keeps answering " + status, "left out");

        site.pass(ofSeconds(5));
        assertThat(site.texts(10, "/")).containsOnly("2");
        assertThat(callsOfTheFirst()).hasSize(4);

        origin.does(SickAddressTest::serve);
        site.pass(ofSeconds(5));
        assertThat(site.texts(4, "/")).contains("1", "2");
        assertThat(site.trouble()).isEmpty();
    }

    @Test
    void errorsToPostsLeaveItOutAfterTenAndNoneIsSentTwice() {
        theFirstAddress(call -> call.answer(500, "broken"));
        IntStream.range(0, 50).forEach(i -> visitor.post("/", "a"));
        assertThat(callsOfTheFirst()).hasSize(10);
        assertThat(origin.count()).isEqualTo(50);
    }

    @ParameterizedTest
    @CsvSource({"GET, b", "GET, gb", "GET, gbbb", "GET, gx", "GET, x", "POST, b", "POST, gb", "POST, gx"})
    void aUrlThatFailsEverywhereLeavesOutNone(String method, String pattern) {
        site.origin("/g").answers("good");
        site.origin("/b").answers(500, "bad");
        site.origin("/x").does(Call::fail);
        for (char url : pattern.repeat(40).toCharArray()) {
            assertThat(visitor.send(method, "/" + url, "").status())
                    .isEqualTo(url == 'g' ? 200 : url == 'b' ? 500 : 502);
            assertThat(site.metric("backend.up")).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, 0.5, 0.9})
    void norDoesItInAnyMixtureOfGets(double badShare) {
        site.origin("/bad").answers(500, "bad");
        Random random = new Random(1);
        for (int i = 0; i < 300; i++) {
            site.get(random.nextDouble() < badShare ? "/bad" : "/");
        }
        assertThat(site.log()).noneMatch(line -> line.contains("left out"));
    }

    @Test
    void anAddressThatIsLeftOutServesWhenTheOtherFails() {
        theFirstAddress(call -> call.answer(500, "broken"));
        IntStream.range(0, 8).forEach(i -> site.get("/"));
        assertThat(site.metric("backend.up")).isOne();
        origin.does(SickAddressTest::serve);
        site.network().stop(2);
        assertThat(site.texts(3, "/")).containsOnly("1");
    }
}
