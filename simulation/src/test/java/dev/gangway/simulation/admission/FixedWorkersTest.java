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
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A porthole with four workers and a timeout of ten seconds, which is asked for more than it can do. */
class FixedWorkersTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "[<pgi-include pgi-name=r-main>busy</pgi-include>]")
            .start(
                    """
                    route = [{ path = "/", page = "layout", names.r-main = "costly" }]
                    porthole.costly = { scripted = true, workers = 4, timeout = "10s" }
                    """);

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
}
