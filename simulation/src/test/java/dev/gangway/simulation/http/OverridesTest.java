package dev.gangway.simulation.http;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The settings {@code cookies}, {@code lifetime} and {@code stale}, which speak for an application that knows nothing of caches. */
class OverridesTest {
    private static final String ALL =
            "cookies = { private = ['login_*', '*Token'], vary = ['currency', 'size'], drop = 'PHPSESSID' }, lifetime = '2m', stale = '1h'";

    @RegisterExtension
    final Simulation site = new Simulation();

    private final Source<BackendCall> origin =
            site.origin("/a").does(call -> call.answer(call.number() + " " + call.header("Cookie")));

    /** The same URL of the application can be had as a route, as a porthole and as an ESI include. */
    private void start(String keys) {
        site.origin("/shell")
                .answers("<esi:include src='/a'/>", "Surrogate-Control: max-age=9999, content=\"ESI/1.0\"");
        site.porthole("login").answers("in", "Preferon-Add: g-user-ann");
        site.porthole("skin").answers("dark", "Preferon-Add: g-skin-dark");
        site.start(
                """
                backend.app.http = "127.0.0.1:1"
                route = [
                  { path = "/a", backend = "app", %1$s },
                  { path = "/shell", backend = "app" },
                  { path = "/page", page = "part" },
                  { path = "/login", page = "login" },
                  { path = "/skin", page = "skin" },
                ]
                porthole.part = { backend = "app", url = "/a", %1$s }
                porthole.login.scripted = true
                porthole.skin.scripted = true
                """
                        .formatted(keys));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a", "/page", "/shell"})
    void strangersShareOneCopyThatWasMadeWithoutTheirCookies(String way) {
        start(ALL);
        assertThat(site.get(way, "Cookie: _ga=1; forgotten=secret").ok()).isEqualTo("1 ");
        assertThat(site.get(way, "Cookie: _ga=2; Login_x=1").ok()).isEqualTo("1 ");
        assertThat(site.get(way).ok()).isEqualTo("1 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a", "/page", "/shell"})
    void theCookiesOfVaryReachTheApplicationAndTheKey(String way) {
        start(ALL);
        assertThat(site.get(way, "Cookie: size=9; _ga=1;currency=EUR").ok()).isEqualTo("1 currency=EUR; size=9");
        assertThat(site.get(way, "Cookie: currency=EUR; size=9; _ga=2").ok()).startsWith("1 ");
        assertThat(site.get(way, "Cookie: currency=USD; size=9").ok()).isEqualTo("2 currency=USD; size=9");
        assertThat(site.get(way).ok()).isEqualTo("3 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a", "/page", "/shell"})
    void aKnownVisitorPassesTheCacheByInBothDirectionsAndKeepsAllCookies(String way) {
        start(ALL);
        origin.does(
                call -> call.answer(call.number() + " " + call.header("Cookie"), "Cache-Control: public, max-age=600"));
        assertThat(site.get(way, "Cookie: _ga=1; login_7=ann").ok()).isEqualTo("1 _ga=1; login_7=ann");
        assertThat(site.get(way).ok()).isEqualTo("2 ");

        Visitor ann = site.visitor();
        ann.get("/login").ok();
        assertThat(ann.get(way, "Cookie: _ga=1").ok()).isEqualTo("3 _ga=1");
        assertThat(site.get(way, "Cookie: wikiToken=1").ok()).isEqualTo("4 wikiToken=1");
        assertThat(site.get(way, "Cookie: _ga=1", "Authorization: Basic eDp5").ok())
                .isEqualTo("5 _ga=1");
        assertThat(site.visitor()
                        .with("REMOTE_USER", "bob")
                        .get(way, "Cookie: _ga=1")
                        .ok())
                .isEqualTo("6 _ga=1");
        assertThat(site.get(way).ok()).isEqualTo("2 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a", "/page"})
    void aPostKeepsItsCookiesAndMaySetAny(String way) {
        start(ALL);
        origin.does(call -> call.answer(call.header("Cookie"), "Set-Cookie: PHPSESSID=2"));
        Reply reply = site.visitor().post(way, "a=b", "Cookie: PHPSESSID=1");
        assertThat(reply.ok() + " " + reply.header("Set-Cookie")).isEqualTo("PHPSESSID=1 PHPSESSID=2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a", "/page", "/shell"})
    void aCookieOfDropIsSetOnlyForAKnownVisitor(String way) {
        start(ALL);
        origin.answers("#", "Set-Cookie: PHPSESSID=1; Path=/", "Set-Cookie: other=1");
        assertThat(site.get(way).headers("Set-Cookie")).containsExactly("other=1");
        origin.answers("#", "Set-Cookie: PHPSESSID=1; Path=/");
        assertThat(site.visitor().send("HEAD", way, "").headers("Set-Cookie")).isEmpty();
        assertThat(site.get(way).headers("Set-Cookie")).isEmpty();
        assertThat(site.get(way).ok()).isEqualTo(Integer.toString(origin.count()));
        assertThat(origin.count()).isLessThan(4);
        assertThat(site.get(way, "Cookie: login_7=ann").headers("Set-Cookie")).containsExactly("PHPSESSID=1; Path=/");
    }

    @Test
    void aBodyThatIsStillArrivingGoesOnlyToStrangersOfItsVariantAndSetsNoCookie() {
        start(ALL);
        origin.holds();
        Reply first = site.get("/a", "Cookie: currency=EUR; _ga=1");
        BackendCall call = origin.last();
        call.begin(200, "Set-Cookie: PHPSESSID=1");
        call.send("eu");
        site.pass(ofSeconds(1));
        Reply alike = site.get("/a", "Cookie: _ga=2; currency=EUR");
        assertThat(List.of(first, alike)).map(Reply::textSoFar).containsOnly("eu");

        origin.does(own -> own.answer(own.header("Cookie")));
        Reply other = site.get("/a", "Cookie: currency=USD");
        Reply known = site.get("/a", "Cookie: currency=EUR; login_7=ann");
        call.send("ro");
        call.end();
        assertThat(List.of(other, known)).map(Reply::ok).containsExactly("currency=USD", "currency=EUR; login_7=ann");
        for (Reply reply : List.of(first, alike, site.get("/a", "Cookie: currency=EUR"))) {
            assertThat(reply.ok()).isEqualTo("euro");
            assertThat(reply.headers("Set-Cookie")).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"currency=EUR, login_7=ann", "currency=\"a; b=ann\"", "=ann; ann;;", "a=1,login_7=ann"})
    void whatIsMadeFromAnOddCookieHeaderIsNotShownToOthers(String cookies) {
        start(ALL);
        for (String way : List.of("/a", "/page", "/shell")) {
            site.get(way, "Cookie: " + cookies).ok();
            assertThat(site.get(way).ok()).matches("\\d+ ");
            assertThat(site.get(way, "Cookie: currency=EUR").ok()).matches("\\d+ currency=EUR");
        }
    }

    @Test
    void cachesFurtherOutAreToldOfVaryEvenAfterA304() {
        start(ALL);
        origin.answers("body", "Vary: Accept-Language", "ETag: \"1\"", "Cache-Control: no-cache");
        site.get("/a").ok();
        origin.answers(304, "");
        Reply reply = site.get("/a");
        assertThat(reply.header("Cache-Status")).contains("fwd-status=304");
        assertThat(reply.headers("Vary")).containsExactly("Accept-Language", "Cookie");
    }

    @Test
    void aFeedWithEsiIsStillTheWholeResponseAfterA304() {
        start("stale = '1h'");

        origin.answers(
                "<esi:remove>x</esi:remove>feed",
                "Content-Type: application/xml",
                "Cache-Control: no-cache",
                "ETag: \"1\"",
                "Surrogate-Control: content=\"ESI/1.0\"");
        assertThat(site.get("/page").header("Content-Type")).isEqualTo("application/xml");
        origin.answers(304, "");
        Reply reply = site.get("/page");
        assertThat(reply.ok() + " " + reply.header("Content-Type")).isEqualTo("feed application/xml");
    }

    @Test
    void theTraceOfAHitTellsItsRuleWhatItVariesByAndItsEnd() {
        start(ALL);
        site.get("/a").ok();

        assertThat(site.trace("/a", List.of(), List.of()).get(0).detail())
                .matches("by HTTP's rules, with a lifetime of \\w+; varies by its URL.*; fresh for another \\w+");
    }

    @Test
    void aLifetimeThatIsSetIsNotAskedForAgain() {
        start("lifetime = '2m'");
        assertThat(site.trace("/a", List.of("Cookie: _ga=1"), List.of()).get(0).detail())
                .contains("the lifetime setting is not used for a visitor with a cookie");
    }

    @Test
    void theReasonNamesThePrivateCookieAndNotItsValue() {
        start(ALL);
        assertThat(site.get("/a", "Cookie: login_7=ann").header("Cache-Status")).isEqualTo("gangway; fwd=bypass");
        assertThat(site.trace("/a", List.of("Cookie: login_7=ann"), List.of())
                        .get(0)
                        .detail())
                .isEqualTo("the request has the cookie login_7, which cookies.private names");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            200 | X: y                                   | 119 | true
            200 | X: y                                   | 120 | false
            200 | Cache-Control: public                  | 119 | true
            200 | Age: 100                               | 20  | false
            301 | Location: /b                           | 0   | true
            404 | X: y                                   | 0   | true
            302 | Location: /b                           | 0   | false
            403 | X: y                                   | 0   | false
            500 | X: y                                   | 0   | false
            200 | Cache-Control: max-age=5               | 5   | false
            200 | Cache-Control: max-age=600             | 599 | true
            200 | Expires: 0                             | 0   | false
            200 | Cache-Control: private                 | 0   | false
            200 | Cache-Control: no-store                | 0   | false
            200 | Cache-Control: no-cache                | 0   | false
            200 | Pragma: no-cache                       | 0   | false
            200 | Surrogate-Control: no-store            | 0   | false
            200 | Set-Cookie: a=1                        | 0   | false
            200 | Vary: *                                | 0   | false
            """)
    void lifetimeIsForAResponseThatSaysNothingOfItsOwn(int status, String header, int seconds, boolean reused) {
        start("lifetime = '2m'");
        origin.answers(status, "body", header);
        site.get("/a").text();
        site.pass(ofSeconds(seconds));
        site.get("/a").text();
        assertThat(origin.count()).isEqualTo(reused ? 1 : 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/a", "/page", "/shell"})
    void lifetimeAloneNeitherStoresNorServesForAVisitorWithCredentials(String way) {
        start("lifetime = '2m'");
        origin.does(call -> call.answer(call.number() + " " + call.header("Cookie"), "Cache-Control: public"));
        assertThat(site.get(way, "Cookie: id=ann").ok()).isEqualTo("1 id=ann");
        assertThat(site.texts(2, way)).containsOnly("2 ");
        assertThat(site.get(way, "Cookie: id=ann").ok()).isEqualTo("3 id=ann");
        Visitor dark = site.visitor();
        dark.get("/skin").ok();
        assertThat(dark.get(way).ok() + dark.get(way).ok()).isEqualTo("4 5 ");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            X: y                                                 | 3719 | old
            X: y                                                 | 3720 | broken
            Cache-Control: max-age=60                            | 3659 | old
            Cache-Control: max-age=0                             | 0    | broken
            Cache-Control: max-age=60, must-revalidate           | 60   | broken
            Cache-Control: max-age=60, stale-if-error=5          | 65   | broken
            Cache-Control: max-age=60, stale-while-revalidate=0  | 60   | broken
            Surrogate-Control: max-age=60+5                      | 65   | broken
            """)
    void staleIsForAResponseThatNeitherStatesNorForbidsIt(String header, int seconds, String shown) {
        start(ALL);
        origin.answers("old", header);
        site.get("/a").ok();
        origin.answers(500, "broken");
        site.pass(ofSeconds(seconds));
        assertThat(site.get("/a").text()).isEqualTo(shown);
        assertThat(origin.count()).isEqualTo(2);
    }

    @Test
    void aPageThatHasBecomePrivateNoLongerStandsInForAnyCurrency() {
        start(ALL);
        site.get("/a", "Cookie: currency=EUR").ok();
        origin.answers("hidden", "Cache-Control: private");
        site.pass(ofMinutes(2));
        site.get("/a", "Cookie: currency=EUR").ok();
        assertThat(site.get("/a", "Cookie: currency=EUR").ok()).isEqualTo("hidden");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            cookies.private = 'a b'                       | route.cookies.private is not a cookie's name
            cookies.privat = 'a'                          | privat
            cookies = { private = 'a*', vary = 'ab' }     | route.cookies.vary names ab, which route.cookies.private covers too
            lifetime = '1500ms'                           | route.lifetime is not a whole number of seconds
            stale = '1h', cache = false                   | route.stale would do nothing, since the route has cache = false
            """)
    void aMistakeIsNamed(String keys, String message) {
        assertThatThrownBy(() -> site.start(
                        "backend.app.http = '127.0.0.1:1'\nroute = [{ path = '/', backend = 'app', " + keys + " }]"))
                .hasMessageContaining(message);
    }
}
