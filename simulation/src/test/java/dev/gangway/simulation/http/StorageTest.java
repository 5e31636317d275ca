package dev.gangway.simulation.http;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.status.Trace;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which responses of a back end are kept by HTTP's rules, for whom, and for how long. */
class StorageTest {
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            backend.app.http = "127.0.0.1:1"
            porthole.login.scripted = true
            route = [
              { path = "/", backend = "app", ignore-query = "utm_*" },
              { path = "/never", backend = "app", cache = false },
              { path = "/login", page = "login" },
            ]
            """);

    @Test
    void aHitHasItsAgeAndSaysSo() {
        site.origin("/hit")
                .answers("#", HOUR, "Age: 100", "X_Odd-Case: kept", "Surrogate-Key: a", "Surrogate-Control: abc");
        Reply miss = site.get("/hit");
        assertThat(miss.header("Cache-Status")).isEqualTo("gangway; fwd=uri-miss; stored");

        site.pass(ofMillis(20_500));
        Reply hit = site.get("/hit?utm_source=x");
        assertThat(hit.ok()).isEqualTo("1");
        assertThat(hit.header("Cache-Status")).isEqualTo("gangway; hit; ttl=3479");
        assertThat(hit.headers("Age")).containsExactly("120");
        assertThat(hit.header("X_Odd-Case")).isEqualTo("kept");
        assertThat(hit.toString() + miss).doesNotContainIgnoringCase("surrogate");
        assertThat(site.get("/hit?a").ok() + site.get("/hit", "Host: other").ok())
                .isEqualTo("23");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            11 | Cache-Control: s-maxage=60, max-age=0        |
            11 | Expires: Fri, 01 Jan 2100 00:00:00 GMT       |
            11 | Surrogate-Control: max-age=60                | Cache-Control: private, no-cache
            11 | Surrogate-Control: max-age=60;gangway        |
            12 | Surrogate-Control: max-age=60;other          |
            12 | Surrogate-Control: no-store                  | Cache-Control: max-age=60
            12 | Last-Modified: Sat, 01 Jan 2000 00:00:00 GMT |
            12 | Cache-Control: max-age=60                    | Cache-Control: PRIVATE
            12 | Cache-Control: a="b, max-age=60"             |
            12 | Cache-Control: max-age=60, a="b, private     |
            11 | Cache-Control: max-age=60, a="private"       |
            12 | Cache-Control: public, max-age=60            | Set-Cookie: a=b
            12 | Cache-Control: public, max-age=60            | Set-Cookie: gangway=b
            12 | Cache-Control: max-age=60                    | Vary: Accept, *
            12 | Cache-Control: max-age=60                    | Age: 60
            12 | Cache-Control: max-age=60                    | Age: 7200.0
            12 | Cache-Control: max-age=60                    | Content-Type: text/event-stream
            12 | Cache-Control: max-age=60                    | X-Accel-Buffering: no
            """)
    void theResponseSaysWhetherItIsKept(String bodies, String first, String second) {
        site.origin("/").answers("#", first, second == null ? "X: y" : second);
        assertThat(site.get("/").ok() + site.get("/").ok()).isEqualTo(bodies);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            60 | Cache-Control: max-age=60              | X: y
            45 | Cache-Control: max-age=60              | Age: 15
            30 | Cache-Control: max-age=60, s-maxage=30 | X: y
            90 | Cache-Control: s-maxage=30             | Surrogate-Control: max-age=90
            60 | Cache-Control: max-age=60              | Expires: Fri, 01 Jan 2100 00:00:00 GMT
            """)
    void aResponseIsKeptForExactlyItsLifetime(int seconds, String first, String second) {
        site.origin("/").answers("#", first, second);
        site.get("/").ok();
        site.pass(ofSeconds(seconds).minusMillis(1));
        assertThat(site.get("/").ok()).isEqualTo("1");
        site.pass(ofMillis(1));
        assertThat(site.get("/").ok()).isEqualTo("2");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            12 | Cookie: a=b              | X: y
            11 | Cookie: a=b              | Cache-Control: public
            11 | Cookie: gangway=unknown  | X: y
            12 | Authorization: Basic YQ= | Vary: Authorization
            11 | Authorization: Basic YQ= | Cache-Control: s-maxage=60
            12 | Cache-Control: no-store  | X: y
            """)
    void whatAKnownVisitorGotIsSharedOnlyIfItSaysSo(String bodies, String sent, String answered) {
        site.origin("/").answers("#", HOUR, answered);
        assertThat(site.get("/", sent).ok() + site.get("/").ok()).isEqualTo(bodies);
    }

    @ParameterizedTest
    @CsvSource({"12, X: y", "11, Cache-Control: public"})
    void theSameHoldsForAVisitorWhomTheFrontEndHasLoggedIn(String bodies, String answered) {
        site.origin("/").answers("#", HOUR, answered);
        assertThat(site.visitor().with("REMOTE_USER", "ann").get("/").ok()
                        + site.get("/").ok())
                .isEqualTo(bodies);
    }

    @Test
    void eachVariantIsKept() {
        var origin = site.origin("/").answers("#", HOUR, "Vary: accept-language, Accept-Encoding");
        assertThat(Stream.of("fr", "de", "fr", "de").map(language -> site.get(
                                "/", "Accept-Language: " + language, "Accept-Encoding: x" + origin.count())
                        .ok()))
                .containsExactly("1", "2", "1", "2");

        // The back end is not shown a header that Connection names, so its answer is no variant for that header.
        assertThat(site.get("/", "Accept-Language: es", "Connection: Accept-Language")
                        .header("Cache-Status"))
                .isEqualTo("gangway; fwd=vary-miss");
        assertThat(site.get("/", "Accept-Language: es").ok()).isEqualTo("4");
    }

    @Test
    void preferonsTakeThePlaceOfTheSessionsCookie() {
        site.porthole("login").answers("in", "Preferon-Add: g-skin-dark");
        var mine = site.origin("/mine").answers("#", HOUR);
        site.origin("/skin").answers("#", HOUR, "Vary: PGI-Preferons");
        site.origin("/respelled").answers("#", HOUR, "Vary: Accept, pgi_preferons");
        Visitor ann = site.visitor();
        Visitor bob = site.visitor();
        ann.get("/login").ok();
        bob.get("/login").ok();

        assertThat(ann.get("/mine", "PGI-Preferons: g-class-admin").ok()
                        + bob.get("/mine").ok())
                .isEqualTo("12");
        assertThat(mine.calls())
                .map(call -> call.header("PGI-Preferons") + call.header("Cookie"))
                .containsOnly("g-skin-dark");
        assertThat(ann.get("/skin").ok()
                        + bob.get("/skin").ok()
                        + site.get("/skin").ok())
                .isEqualTo("112");
        assertThat(bob.get("/skin").header("Vary")).isEqualTo("Cookie");
        assertThat(bob.get("/respelled").header("Vary")).isEqualTo("Accept, Cookie");
    }

    @Test
    void theRangeOfAFileThatTheFrontEndSendsIsLeftToIt() {
        var film = site.origin("/film").answers("", HOUR, "X-Accel-Redirect: /films/1");
        site.get("/film").ok();
        Reply reply = site.get("/film", "Range: bytes=5-");
        assertThat(reply.status() + reply.header("X-Accel-Redirect")).isEqualTo("200/films/1");
        assertThat(film.count()).isOne();
    }

    @Test
    void aResponseThatOutlastsItsTimeoutIsSentAndNotKept() {
        var origin = site.origin("/").holds();
        Reply reply = site.get("/");
        origin.last().begin(200, HOUR);
        site.pass(ofSeconds(20));
        origin.last().send("a");
        // A body has a second more than the timeout of 30 s, so that one which has fallen silent fails for that first.
        site.pass(ofSeconds(11));
        assertThat(reply.textSoFar()).isEqualTo("a");
        origin.last().end();
        assertThat(reply.ok()).isEqualTo("a");
        origin.answers("again");
        assertThat(site.get("/").ok()).isEqualTo("again");
    }

    @Test
    void theRouteSaysWhetherItIsCached() {
        site.origin("/never").answers("#", HOUR);
        assertThat(site.texts(2, "/never")).containsExactly("1", "2");
        assertThat(site.get("/never").header("Cache-Status")).isEqualTo("gangway; fwd=bypass");
    }

    @Test
    void theTraceSaysWhyAResponseWasNotKept() {
        site.origin("/why").answers("#");
        Trace run = site.trace("/why").get(0);
        assertThat(run.mode()).isEqualTo("backend route");
        assertThat(run.verdict()).isEqualTo(Trace.Verdict.UNCACHED);
        assertThat(run.detail()).contains("no lifetime");
    }
}
