package dev.gangway.simulation.http;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What becomes of a back end's response after its lifetime. */
class StaleTest {
    private static final String MINUTE = "Cache-Control: max-age=60";

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            backend.app = { http = "127.0.0.1:1", timeout = "2s" }
            route = [{ path = "/", backend = "app" }]
            """);

    private final Source<BackendCall> origin = site.origin("/");

    @Test
    void aStaleResponseIsRevalidated() {
        origin.does(call -> {
            if (call.header("If-None-Match").equals("\"v1\"")) {
                call.answer(304, "", MINUTE, "X-Round: 2");
            } else {
                call.answer("body", MINUTE, "Age: 9999", "ETag: \"v1\"", "X-Round: 1", "xkey: v");
            }
        });
        assertThat(site.get("/", "If-None-Match: \"v1\"").status()).isEqualTo(304);
        Reply second = site.get("/", "If-None-Match: \"other\"");
        assertThat(second.ok() + second.header("X-Round")).isEqualTo("body2");
        assertThat(second.header("Cache-Status")).isEqualTo("gangway; fwd=stale; fwd-status=304; stored");

        Reply part = site.get("/", "Range: bytes=1-2");
        assertThat(part.statusAndText() + " " + part.header("Content-Range")).isEqualTo("206 od bytes 1-2/4");
        assertThat(site.visitor().send("HEAD", "/", "").length()).isEqualTo(4);
        assertThat(origin.count()).isEqualTo(2);

        site.purge(new Purge.Tag("v", false));
        assertThat(site.get("/").header("X-Round"))
                .as("its tag outlived the 304")
                .isEqualTo("1");
    }

    @ParameterizedTest
    @CsvSource({"3599, \"v1\"", "3600, ''"})
    void aStaleResponseIsKeptForAnHourForTheSakeOfItsValidator(int staleSeconds, String condition) {
        origin.answers("body", MINUTE, "ETag: \"v1\"");
        site.get("/").ok();
        site.pass(ofSeconds(60 + staleSeconds));
        site.get("/").ok();
        assertThat(origin.call(2).header("If-None-Match")).isEqualTo(condition);
    }

    @Test
    void aStaleResponseStandsInWhileOneRequestRenewsIt() {
        store(MINUTE + ", stale-while-revalidate=30");
        site.pass(ofSeconds(89));
        assertThat(site.texts(4, "/")).containsOnly("old");
        origin.last().answer("new", MINUTE);
        assertThat(site.get("/").ok()).isEqualTo("new");
        assertThat(origin.count()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            Cache-Control: max-age=60, stale-while-revalidate=30                   | 29999 | false
            Cache-Control: max-age=60, stale-while-revalidate=30                   | 30000 | true
            Cache-Control: max-age=60, stale-while-revalidate=30, must-revalidate  | 0     | true
            Cache-Control: max-age=60, stale-while-revalidate=30, proxy-revalidate | 0     | true
            Cache-Control: max-age=60, stale-if-error=30                           | 0     | true
            Surrogate-Control: max-age=60+30                                       | 29999 | false
            Surrogate-Control: max-age=60+30                                       | 30000 | true
            """)
    void theResponseSaysWhetherVisitorsWaitForItsRenewal(String header, int staleMillis, boolean waits) {
        store(header);
        site.pass(ofSeconds(60).plusMillis(staleMillis));
        Reply reply = site.get("/");
        origin.call(2).answer("new");
        assertThat(reply.ok()).isEqualTo(waits ? "new" : "old");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            stale-if-error=30                  | 29999 | 200 old
            stale-if-error=30                  | 30000 | 500 broken
            stale-if-error=30, must-revalidate | 0     | 500 broken
            stale-if-error=30, no-cache        | 0     | 500 broken
            public                             | 0     | 500 broken
            """)
    void aStaleResponseStandsInForAnErrorIfItMay(String directives, int staleMillis, String shown) {
        store(MINUTE + ", " + directives);
        origin.answers(500, "broken");
        site.pass(ofSeconds(60).plusMillis(staleMillis));
        assertThat(site.get("/").statusAndText()).isEqualTo(shown);
    }

    @Test
    void aStaleResponseStandsInForABackEndThatIsSilentOrCutShortOrDown() {
        store(MINUTE + ", stale-if-error=30");
        site.pass(ofSeconds(60));
        Reply unanswered = site.get("/");
        site.pass(ofSeconds(2));
        assertThat(unanswered.ok()).isEqualTo("old");

        Reply cut = site.get("/");
        origin.last().begin(200);
        origin.last().send("half");
        origin.last().fail();
        assertThat(cut.ok()).isEqualTo("old");

        site.network().stop(1);
        assertThat(site.get("/").ok()).isEqualTo("old");
    }

    @Test
    void aStaleResponseWhoseTimeEndsDuringTheRequestDoesNotStandIn() {
        store(MINUTE + ", stale-if-error=30");
        site.pass(ofSeconds(89));
        Reply reply = site.get("/");
        site.pass(ofSeconds(2));
        assertThat(reply.status()).isEqualTo(504);
    }

    @Test
    void aVisitorWhoseResponseCouldNotBeKeptRenewsNothing() {
        origin.answers("#", MINUTE + ", stale-while-revalidate=30");
        site.get("/").ok();
        site.pass(ofSeconds(60));
        assertThat(site.get("/", "Cookie: a=b").ok()).isEqualTo("2");
    }

    @Test
    void aSecondSoftPurgeDoesNotProlongTheTimeOfAStaleResponse() {
        origin.answers("old", MINUTE + ", stale-if-error=30", "xkey: t");
        site.get("/").ok();
        origin.answers(500, "broken");
        site.purge(new Purge.Tag("t", true));
        site.pass(ofSeconds(20));
        site.purge(new Purge.Tag("t", true));
        site.pass(ofSeconds(9));
        assertThat(site.get("/").ok()).isEqualTo("old");
        site.pass(ofSeconds(1));
        assertThat(site.get("/").status()).isEqualTo(500);
    }

    @Test
    void theTimeThatAResponseWasOnItsWayIsAddedToItsAge() {
        Reply first = site.get("/");
        site.pass(ofMillis(1_500));
        origin.last().answer("body", MINUTE, "Age: 50");
        first.ok();
        site.pass(ofMillis(500));
        assertThat(site.get("/").header("Age")).isEqualTo("52");
        site.pass(ofSeconds(8));
        assertThat(site.get("/").isWaiting()).isTrue();
    }

    /** Has the cache keep the body "old". The origin holds the calls that follow. */
    private void store(String lifetime) {
        origin.answers("old", lifetime, "ETag: \"1\"");
        site.get("/").ok();
        origin.holds();
    }
}
