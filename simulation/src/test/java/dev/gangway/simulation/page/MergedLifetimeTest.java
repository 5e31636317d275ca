package dev.gangway.simulation.page;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The Cache-Control and Vary of a page whose route merges those of its parts. */
class MergedLifetimeTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/pair.html", "<pgi-include pgi-name=r-main /><pgi-include pgi-name=side />")
            .start(
                    """
            route = [
              { path = "/", page = "pair", names = { r-main = "main" }, cache-control = "merge" },
              { path = "/alone", page = "main", cache-control = "merge" },
            ]
            [porthole]
            main.scripted = true
            side.scripted = true
            """);

    private final Source<PortholeCall> main = site.porthole("main");
    private final Source<PortholeCall> side =
            site.porthole("side").answers("side", "Cache-Control: public, max-age=9999");

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            max-age=9999        | max-age=999               |     | max-age=999
            public,max-age=9999 | s-maxage=9999,max-age=999 | a=b | public, max-age=999, s-maxage=9999
            max-age=9999        | max-age=999               | a=b | private, max-age=999
            max-age=999         | private,max-age=9999      |     | private, max-age=999
            max-age=999         | public                    |     | private, no-cache
            max-age=999         | max-age=x                 |     | private, no-cache
            max-age=999         | no-store                  |     | private, no-store
            """)
    void aPageIsAsStrictAsItsStrictestPart(String ofMain, String ofSide, String cookie, String ofPage) {
        main.answers("main", "Vary: Accept", "Cache-Control: " + ofMain);
        side.answers("side", "Vary: accept,DNT", "Cache-Control: " + ofSide);
        Reply reply = cookie == null ? site.get("/") : site.get("/", "Cookie: " + cookie);
        assertThat(reply.header("Cache-Control")).isEqualTo(ofPage);
        assertThat(reply.headers("Vary")).containsExactly("Accept, DNT");
    }

    @Test
    void timeInTheCacheCounts() {
        main.answers("main", "Cache-Control: max-age=600", "Sales-Line: g-view; last-checked=1h");
        site.texts(2, "/");
        site.pass(ofSeconds(100));
        assertThat(site.get("/").header("Cache-Control")).isEqualTo("max-age=500");
    }

    @Test
    void aPersonalPageIsPrivateFromItsVeryFirstRun() {
        main.answers(
                "yours",
                "Cache-Control: public, max-age=600",
                "Sales-Line: g-view; vary=x-env(HTTP_X_KEY); last-checked=1h");
        for (int run = 0; run < 3; run++) {
            assertThat(site.get("/alone", "X-Key: mine").header("Cache-Control"))
                    .startsWith("private");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP_AUTHORIZATION", "REMOTE_USER", "SSL_CLIENT_S_DN", "SSL_CLIENT_CERT"})
    void aPageIsPrivateHoweverItsVisitorIsKnown(String variable) {
        main.answers("main", "Cache-Control: max-age=999");
        assertThat(site.visitor().with(variable, "ann").get("/").header("Cache-Control"))
                .isEqualTo("private, max-age=999");
    }

    @ParameterizedTest
    @ValueSource(strings = {"text/html", "application/json"})
    void aCookieThatIsDroppedStillMakesTheResponsePrivate(String type) {
        main.answers("main", "Cache-Control: public,max-age=999", "Set-Cookie: gangway=x", "Content-Type: " + type);
        Reply reply = site.get("/");
        assertThat(reply.headers("Set-Cookie")).isEmpty();
        assertThat(reply.headers("Cache-Control")).containsExactly("private, no-cache");
    }

    @ParameterizedTest
    @ValueSource(strings = {"text/html", "application/json"})
    void visitorsAreShownVaryOnPreferonsAsCookie(String type) {
        main.answers("main", "Vary: PGI-Preferons", "Content-Type: " + type);
        assertThat(site.get("/").header("Vary")).isEqualTo("Cookie");
    }

    @Test
    void aFileThatTheFrontEndSendsIsGivenNoTagOfOtherBytes() {
        main.answers("main", "X-Sendfile: /film");
        Reply reply = site.get("/");
        assertThat(reply.header("X-Sendfile")).isEqualTo("/film");
        assertThat(reply.headers("ETag")).isEmpty();
    }

    /** The dates lie in the future, so that the wall clock, which is real, makes the response no older than its Age. */
    @Test
    void expiresCountsFromDateSoAgeIsTakenOffOnce() {
        main.answers(
                "main", "Date: Fri, 01 Jan 2100 00:00:00 GMT", "Age: 5000", "Expires: Fri, 01 Jan 2100 01:39:50 GMT");
        assertThat(site.get("/").header("Cache-Control")).isEqualTo("max-age=990");
    }
}
