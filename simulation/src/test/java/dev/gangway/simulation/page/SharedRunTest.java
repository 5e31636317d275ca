package dev.gangway.simulation.page;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.PortholeCall;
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

/** Requests that need one product at the same time, and a porthole that keeps timing out. */
class SharedRunTest {
    private static final String UNCACHED =
            """
            route = [{ path = "/", page = "news" }]
            [porthole.news]
            scripted = true
            timeout = "5s"
            """;
    private static final String CACHED = UNCACHED + "sales = 'g-view; last-checked=1h'";

    @RegisterExtension
    final Simulation site = new Simulation();

    private final Source<PortholeCall> news = site.porthole("news");

    @Test
    void requestsThatMissTogetherShareOneRunEvenIfItsVisitorLeaves() {
        Reply first = site.start(CACHED).get("/");
        List<Reply> crowd = crowd(19);
        first.leave();
        news.call(1).answer("shared");
        assertThat(crowd).map(Reply::ok).containsOnly("shared");
        assertThat(news.count()).isOne();
    }

    @Test
    void requestsWaitThreeSecondsForTheRunThatLearnsTheLines() {
        site.start(UNCACHED);
        crowd(3);
        site.pass(ofMillis(2_999));
        assertThat(news.count()).isOne();
        site.pass(ofMillis(1));
        assertThat(news.count()).isEqualTo(3);
    }

    @Test
    void thoseWhoWaitedForTheLinesShareTheProduct() {
        site.start(UNCACHED);
        List<Reply> crowd = crowd(3);
        news.call(1).answer("1", "Sales-Line: g-view; last-checked=1h");
        news.call(2).answer("2");
        assertThat(crowd).map(Reply::ok).containsExactly("1", "2", "2");
    }

    @Test
    void thoseWhoWaitedForWhatCannotBeStoredGetTheirWholeTimeoutAgain() {
        site.start(CACHED);
        List<Reply> crowd = crowd(3);
        site.pass(ofSeconds(4));
        news.call(1).answer("mine", "Cache-Control: private");
        site.pass(ofMillis(4_999));
        news.call(2).answer("in time", "Cache-Control: private");
        site.pass(ofMillis(1));
        assertThat(crowd).map(Reply::status).containsExactlyInAnyOrder(200, 200, 504);
    }

    @ParameterizedTest
    @CsvSource({"119999, 3", "120000, 1"})
    void forTwoMinutesNobodyWaitsForAProductThatCouldNotBeStored(int millis, int runs) {
        site.start(CACHED).get("/");
        news.last().answer("mine", "Cache-Control: private");
        site.pass(ofMillis(millis));
        crowd(3);
        assertThat(news.count() - 1).isEqualTo(runs);
    }

    @Test
    void aRunIsLetFinishAfterItsVisitorLeavesButOnlyWithinItsTimeout() {
        site.start(UNCACHED).get("/").leave();
        site.pass(ofMillis(4_999));
        assertThat(news.last().isAbandoned()).isFalse();
        site.pass(ofMillis(1));
        assertThat(news.last().isAbandoned()).isTrue();
    }

    @Test
    void theBreakerOpensForOneInputAfterThreeTimeoutsAndAnAnswerClosesIt() {
        site.start(CACHED);
        Stream.of("/", "/", "/").forEach(this::timeOut);
        assertThat(site.get("/").status()).isEqualTo(503);
        assertThat(news.count()).isEqualTo(3);

        news.answers("well");
        assertThat(site.get("/other").ok()).isEqualTo("well");
        site.pass(ofSeconds(4));
        assertThat(site.texts(2, "/")).containsOnly("well");
    }

    @Test
    void theBreakerOpensForAllInputsAfterFourTimeOutButLetsKnownGoodOnesThrough() {
        site.start(UNCACHED);
        news.answers("well");
        site.get("/good").ok();
        news.holds();
        Stream.of("/1", "/2", "/3", "/4").forEach(this::timeOut);

        Reply probe = site.get("/5");
        assertThat(probe.isWaiting()).isTrue();
        assertThat(site.get("/6").status()).isEqualTo(503);
        news.answers("well");
        assertThat(site.get("/good").ok()).isEqualTo("well");
    }

    @Test
    void aStaleProductIsDroppedWhenItsRenewalBringsOtherSalesLines() {
        String line = "Sales-Line: g-view; last-checked=1m; x-stale=1h";
        site.start(UNCACHED);
        news.answers("#", line);
        assertThat(site.texts(2, "/")).containsExactly("1", "2");
        site.pass(ofSeconds(60));
        news.answers("#", line, "Sales-Line: g-edit; last-checked=1m");
        assertThat(site.texts(2, "/")).containsExactly("2", "4");
    }

    @Test
    void thoseWhoWaitedForAnErrorPageOfABackEndGetTheirWholeTimeoutAgain() {
        site.start(
                """
                backend.app.http = "127.0.0.1:1"
                route = [{ path = "/", page = "shop" }]
                porthole.shop = { backend = "app", timeout = "5s" }
                """);
        Source<BackendCall> origin = site.origin("/");
        List<Reply> crowd = crowd(2);
        site.pass(ofSeconds(4));
        origin.call(1).answer(503, "closed");
        site.pass(ofSeconds(4));
        origin.call(2).answer("open");
        assertThat(crowd).map(Reply::status).containsExactly(503, 200);
    }

    private void timeOut(String target) {
        Reply reply = site.get(target);
        site.pass(ofSeconds(5));
        assertThat(reply.status()).isEqualTo(504);
    }

    private List<Reply> crowd(int size) {
        return IntStream.range(0, size).mapToObj(i -> site.get("/")).toList();
    }
}
