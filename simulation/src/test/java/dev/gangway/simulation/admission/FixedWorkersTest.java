package dev.gangway.simulation.admission;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A porthole with four workers and a timeout of ten seconds, which is asked for more than it can do. */
class FixedWorkersTest {
    private static final String SETTINGS =
            """
            route = [{ path = "/", page = "layout", names.r-main = "costly" }]
            porthole.costly = { scripted = true, workers = 4, timeout = "10s" }
            """;

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "[<pgi-include pgi-name=r-main>busy</pgi-include>]")
            .start(SETTINGS);

    private int visitors;
    private int served;
    private int refusedAtOnce;
    private final List<Reply> replies = new ArrayList<>();

    @BeforeEach
    void takeTheMillisecondsThatTheQueryNames() {
        site.porthole("costly")
                .does(run ->
                        site.after(ofMillis(Long.parseLong(run.variable("QUERY_STRING"))), () -> run.answer("page")));
    }

    private Visitor stranger() {
        visitors++;
        return site.visitor().with("REMOTE_ADDR", "10.0.%d.%d".formatted(visitors >> 8, visitors & 255));
    }

    private void ask(int count, long apart, IntUnaryOperator takes) {
        for (int i = 0; i < count; i++) {
            Reply reply = stranger().get("/?" + takes.applyAsInt(i));
            replies.add(reply);
            refusedAtOnce += reply.isWaiting() ? 0 : 1;
            site.pass(ofMillis(apart));
        }
    }

    private void finish() {
        site.pass(ofSeconds(20));
        served = (int) replies.stream().filter(reply -> reply.status() == 200).count();
    }

    @Test
    void steadyOverloadKeepsEveryWorkerUsefulAndRefusesTheRestAtOnce() {
        ask(600, 250, i -> 3000);
        assertThat(site.trouble()).contains("porthole costly is overloaded, with 4 at work");
        finish();
        assertThat(served).isGreaterThanOrEqualTo(200);
        assertThat(refusedAtOnce).isGreaterThanOrEqualTo(590 - served);
        assertThat(site.metric("porthole.refusals")).isEqualTo(600 - served);
        site.assertLogged("porthole costly is no longer overloaded");
        assertThat(site.trouble()).isEmpty();
    }

    @Test
    void soDoesOverloadWithTimesThatVary() {
        Random random = new Random(1);
        ask(600, 250, i -> 2000 + random.nextInt(2000));
        finish();
        assertThat(served).isGreaterThan(195);
        assertThat(refusedAtOnce).isGreaterThan(4 * (600 - served - refusedAtOnce));
    }

    @Test
    void aBurstThatCannotBeServedInTimeIsCutAtOnce() {
        ask(4, 1500, i -> 1000);
        ask(100, 0, i -> 1000);
        finish();
        assertThat(served).isBetween(4 + 36, 4 + 40);
        assertThat(refusedAtOnce).isEqualTo(60);
    }

    @Test
    void oneSlowFirstRunGetsNothingRefused() {
        ask(1, 7000, i -> 6000);
        ask(12, 0, i -> 20);
        finish();
        assertThat(served).isEqualTo(13);
    }

    @Test
    void aQueueThatIsMerelyLongLosesNothing() {
        ask(4, 100, i -> 50);
        ask(700, 1, i -> 50);
        finish();
        assertThat(served).isEqualTo(704);
    }

    @Test
    void slowInputsDoNotGetABurstOfQuickOnesRefused() {
        ask(20, 9000, i -> i == 5 ? 10 : 8000);
        ask(500, 0, i -> 10);
        finish();
        assertThat(served).isEqualTo(520);
    }

    @Test
    void aSessionKeepsItsPlaceAtANewAddressAndAMadeUpOneHasNone() {
        String cookie = "Cookie: gangway=";
        stranger().get("/?100", cookie + "a".repeat(32));
        site.pass(ofSeconds(1));
        ask(60, 0, i -> 100);
        Reply madeUp = stranger().get("/?100", cookie + "b".repeat(32));
        Reply known = stranger().get("/?100", cookie + "a".repeat(32));
        site.pass(ofMillis(250));
        assertThat(known.ok()).isEqualTo("[page]");
        assertThat(madeUp.isWaiting()).isTrue();
        finish();
    }

    private void keepAsking(Visitor visitor, int times) {
        if (times > 0) {
            visitor.get("/?200");
            site.after(ofMillis(25), () -> keepAsking(visitor, times - 1));
        }
    }

    @Test
    void twoWhoHaveBothBeenHereTakeTurns() {
        Visitor greedy = stranger();
        Visitor modest = stranger();
        greedy.get("/?100");
        site.pass(ofSeconds(1));
        modest.get("/?100");
        site.pass(ofSeconds(60));
        List<Reply> many =
                IntStream.range(0, 100).mapToObj(i -> greedy.get("/?100")).toList();
        Reply one = modest.get("/?100");
        site.pass(ofMillis(250));
        assertThat(one.ok()).isEqualTo("[page]");
        assertThat(many.stream().map(Reply::isWaiting).toList()).contains(true).isSorted();
        finish();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4})
    void oneWhoKeepsAllWorkersBusyGoesLastHoweverFewTheyAre(int workers) {
        site.edit(SETTINGS.replace("workers = 4", "workers = " + workers));
        keepAsking(stranger(), 1200);
        site.pass(ofSeconds(25));
        Reply newcomer = stranger().get("/?200");
        site.pass(ofMillis(450));
        assertThat(newcomer.ok()).isEqualTo("[page]");
        finish();
    }

    @Test
    void aVisitorWhoGetsASessionKeepsTheirPlace() {
        Visitor visitor = stranger();
        String cookie = "Cookie: gangway=" + "a".repeat(32);
        visitor.get("/?100");
        site.pass(ofSeconds(1));
        List<Visitor> later = Stream.generate(this::stranger).limit(40).toList();
        later.forEach(other -> other.get("/?1"));
        site.pass(ofSeconds(1));
        visitor.get("/?100", cookie);
        site.pass(ofSeconds(1));
        later.forEach(other -> other.get("/?100"));
        Reply own = visitor.get("/?100", cookie);
        site.pass(ofMillis(250));
        assertThat(own.ok()).isEqualTo("[page]");
        finish();
    }
}
