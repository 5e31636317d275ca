package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.Socket;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A back end as a whole route, cached by HTTP's rules. A response is made old by its Age, so no test waits for a clock. */
class HttpCacheTest {
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    static final Application APP = new Application();

    private static final String ROUTES =
            """
            purge.allow = "127.0.0.1"
            route = [
                { path = "/", backend = "app", ignore-query = "utm_*" },
                { path = "/never", backend = "app", cache = false },
                { path = "/login", page = "login" },
                { path = "/cgi", cgi = "count.cgi", cache = true },
                { path = "/self", cgi = "self.cgi", cache = true },
                { path = "/hasty", backend = "hasty" },
            ]
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(ROUTES))
            .with(
                    "self.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/plain\\nCache-Control: max-age=3600\\n\\n%s' \"${HTTP_X_FORWARDED_HOST:-$HTTP_HOST}$REQUEST_URI\"")
            .with(
                    "portholes/login.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/html\\nPreferon-Add: %s\\n\\nin' \"$QUERY_STRING\"")
            .with(
                    "count.cgi",
                    "#!/bin/sh\necho >>runs\nprintf 'Content-Type: text/plain\\nCache-Control: max-age=3600\\n\\n%s' $(wc -l <runs)");

    private static String settings(String routes) {
        return APP.settings(routes) + "[backend.hasty]\ntimeout = '2s'\nhttp = '" + APP.address() + "'\n";
    }

    private static String twice(String path, String... headers) {
        return GANGWAY.get(path, headers).text() + GANGWAY.get(path).text();
    }

    private static String trace(String url) {
        return Run.gangway("render", GANGWAY.site().path(), url, "--trace").err();
    }

    @Test
    void aHitHasItsAgeAndSaysSo() {
        APP.on("/hit", "#", HOUR, "Age: 100", "X_Odd-Case: kept", "Surrogate-Key: a", "Surrogate-Control: abc");
        Reply miss = GANGWAY.get("/hit");
        assertThat(miss.header("Cache-Status")).isEqualTo("gangway; fwd=uri-miss; stored");
        Reply hit = GANGWAY.get("/hit?utm_source=x");
        assertThat(hit.ok()).isEqualTo("1");
        assertThat(hit.header("Cache-Status")).matches("gangway; hit; ttl=34\\d\\d");
        assertThat(hit.headers("Age")).singleElement().asString().matches("1\\d\\d");
        assertThat(hit.header("X_Odd-Case")).isEqualTo("kept");
        assertThat(hit.toString() + miss).doesNotContainIgnoringCase("surrogate");
        assertThat(GANGWAY.get("/hit?a").ok()
                        + GANGWAY.get("/hit", "Host: other").ok())
                .isEqualTo("23");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            11 | Cache-Control: s-maxage=60, max-age=0     |
            11 | Expires: Fri, 01 Jan 2100 00:00:00 GMT    |
            11 | Surrogate-Control: max-age=60             | Cache-Control: private, no-cache
            11 | Surrogate-Control: max-age=60;gangway     |
            12 | Surrogate-Control: max-age=60;other       |
            12 | Surrogate-Control: no-store               | Cache-Control: max-age=60
            12 | Last-Modified: Sat, 01 Jan 2000 00:00:00 GMT |
            12 | Cache-Control: max-age=60                 | Cache-Control: PRIVATE
            12 | Cache-Control: a="b, max-age=60"          |
            12 | Cache-Control: max-age=60, a="b, private  |
            12 | Cache-Control: public, max-age=60         | Set-Cookie: a=b
            12 | Cache-Control: public, max-age=60         | Set-Cookie: gangway=b
            12 | Cache-Control: max-age=60                 | Vary: Accept, *
            12 | Cache-Control: max-age=60                 | Age: 60
            12 | Cache-Control: max-age=60                 | Age: 7200.0
            12 | Cache-Control: max-age=60                 | Content-Type: text/event-stream
            """)
    void theResponseSaysWhetherItIsKept(String bodies, String first, String second) {
        String path = "/" + UUID.randomUUID();
        APP.on(path, "#", first, second == null ? "X: y" : second);
        assertThat(twice(path)).isEqualTo(bodies);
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
        String path = "/" + UUID.randomUUID();
        APP.on(path, "#", HOUR, answered);
        assertThat(twice(path, sent)).isEqualTo(bodies);
    }

    @Test
    void eachVariantIsKept() {
        APP.on("/vary", "#", HOUR, "Vary: accept-language, Accept-Encoding");
        assertThat(Stream.of("fr", "de", "fr", "de").map(language -> GANGWAY.get(
                                "/vary", "Accept-Language: " + language, "Accept-Encoding: " + UUID.randomUUID())
                        .ok()))
                .containsExactly("1", "2", "1", "2");
        assertThat(GANGWAY.get("/vary", "Accept-Language: es", "Connection: Accept-Language")
                        .header("Cache-Status"))
                .isEqualTo("gangway; fwd=vary-miss");
        assertThat(GANGWAY.get("/vary", "Accept-Language: es").ok()).isEqualTo("4");
    }

    @Test
    void preferonsTakeThePlaceOfTheSessionsCookie() {
        APP.on("/mine", "#", HOUR).on("/skin", "#", HOUR, "Vary: PGI-Preferons");
        Client ann = GANGWAY.client();
        Client bob = GANGWAY.client();
        Stream.of(ann, bob).forEach(visitor -> visitor.get("/login?g-skin-dark").ok());
        assertThat(ann.get("/mine", "PGI-Preferons: g-class-admin").ok()
                        + bob.get("/mine").ok())
                .isEqualTo("12");
        assertThat(APP.asked("/mine"))
                .allSatisfy(asked -> assertThat(asked.header("PGI-Preferons") + asked.header("Cookie"))
                        .isEqualTo("g-skin-dark"));
        assertThat(ann.get("/skin").ok()
                        + bob.get("/skin").ok()
                        + GANGWAY.get("/skin").ok())
                .isEqualTo("112");
        assertThat(bob.get("/skin").header("Vary")).isEqualTo("Cookie");
        APP.on("/respelled", "#", HOUR, "Vary: Accept, pgi_preferons");
        assertThat(bob.get("/respelled").header("Vary")).isEqualTo("Accept, Cookie");
    }

    @Test
    void theRangeOfAFileThatTheFrontEndSendsIsLeftToIt() {
        APP.on("/film", "", HOUR, "X-Accel-Redirect: /films/1");
        GANGWAY.get("/film").ok();
        Reply reply = GANGWAY.get("/film", "Range: bytes=5-");
        assertThat(reply.status() + reply.header("X-Accel-Redirect")).isEqualTo("200/films/1");
        assertThat(APP.asked("/film")).hasSize(1);
    }

    @Test
    void aStaleResponseIsRevalidated() {
        APP.on(
                "/tagged",
                asked -> asked.header("If-None-Match").equals("\"v1\"")
                        ? answer(304, "", HOUR, "X-Round: 2")
                        : answer(200, "body", HOUR, "Age: 9999", "ETag: \"v1\"", "X-Round: 1", "xkey: v"));
        assertThat(GANGWAY.get("/tagged", "If-None-Match: \"v1\"").status()).isEqualTo(304);
        Reply second = GANGWAY.get("/tagged", "If-None-Match: \"other\"");
        assertThat(second.ok() + second.header("X-Round")).isEqualTo("body2");
        assertThat(second.header("Cache-Status")).isEqualTo("gangway; fwd=stale; fwd-status=304; stored");
        Reply part = GANGWAY.get("/tagged", "Range: bytes=1-2");
        assertThat(part.status() + part.text() + part.header("Content-Range")).isEqualTo("206odbytes 1-2/4");
        assertThat(GANGWAY.client().send("HEAD", "/tagged", null).header("Content-Length"))
                .isEqualTo("4");
        assertThat(APP.asked("/tagged")).hasSize(2);
        purge("PURGE", "/", "xkey: v");
        assertThat(GANGWAY.get("/tagged").header("X-Round"))
                .as("its tag outlived the 304")
                .isEqualTo("1");
    }

    @Test
    void aStaleResponseStandsInWhileItIsRenewed() {
        CountDownLatch renew = new CountDownLatch(1);
        APP.on("/renewed", asked -> {
            if (asked.number() == 1) {
                return answer(200, "old", HOUR + ", stale-while-revalidate=3600", "Age: 3700");
            }
            Application.await(renew);
            return answer(200, "new", HOUR);
        });
        assertThat(twice("/renewed") + twice("/renewed")).isEqualTo("oldoldoldold");
        renew.countDown();
        eventually(() -> assertThat(GANGWAY.get("/renewed").ok()).isEqualTo("new"));
        assertThat(APP.asked("/renewed")).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "stale-if-error=3600|old",
                "stale-if-error=3600, must-revalidate|broken",
                "stale-if-error=50|broken"
            })
    void aStaleResponseStandsInForAnErrorIfItMay(String directives, String shown) {
        String path = "/" + UUID.randomUUID();
        APP.on(
                path,
                asked -> asked.number() == 1
                        ? answer(200, "old", HOUR + ", " + directives, "Age: 3700", "ETag: \"1\"")
                        : answer(500, "broken"));
        assertThat(twice(path)).isEqualTo("old" + shown);
    }

    @Test
    void missesShareOneRequestEvenIfItsVisitorLeaves() throws IOException {
        CountDownLatch go = new CountDownLatch(1);
        APP.on("/crowd", asked -> {
            Application.await(go);
            return answer(200, "n" + asked.number(), HOUR);
        });
        try (Socket first = GANGWAY.client().connect()) {
            first.getOutputStream().write("GET /crowd HTTP/1.1\r\nHost: h\r\n\r\n".getBytes(UTF_8));
            eventually(() -> assertThat(APP.asked("/crowd")).hasSize(1));
            first.setSoLinger(true, 0);
        }
        var crowd = APP.together(30, i -> GANGWAY.get("/crowd", "Host: h").ok());
        go.countDown();
        assertThat(crowd).map(CompletableFuture::join).containsOnly("n1");
    }

    @Test
    void nobodyWaitsForAnotherOnceAUrlHasProvedUncacheable() {
        CountDownLatch all = new CountDownLatch(3);
        APP.on("/private", asked -> {
            if (asked.number() > 1) {
                all.countDown();
                Application.await(all);
            }
            return answer(200, "" + asked.number(), "Cache-Control: private");
        });
        GANGWAY.get("/private").ok();
        assertThat(APP.together(3, i -> GANGWAY.get("/private").ok()))
                .map(CompletableFuture::join)
                .containsExactlyInAnyOrder("2", "3", "4");
    }

    @Test
    void aChangeOutdatesItsUrlAndTheOneThatItPointsTo() {
        APP.on("/list", "#", HOUR).on("/kept", "#", HOUR);
        APP.on(
                "/item",
                asked -> asked.method().equals("GET")
                        ? answer(200, "" + asked.number(), HOUR)
                        : answer(
                                asked.method().equals("PUT") ? 403 : 303,
                                "",
                                "Location: list",
                                "Content-Location: http://elsewhere/kept"));
        Supplier<String> all = () -> GANGWAY.get("/item").ok()
                + GANGWAY.get("/list").ok()
                + GANGWAY.get("/kept").ok();
        assertThat(all.get()).isEqualTo("111");
        GANGWAY.client().send("PUT", "/item", new byte[1]);
        assertThat(all.get()).isEqualTo("111");
        GANGWAY.client().post("/item", "a=1");
        assertThat(all.get()).isEqualTo("421");
    }

    @Test
    void aChangeElsewhereDoesNotKeepATaggedResponseFromBeingStored() {
        APP.on("/form", "done").on("/busy", asked -> {
            GANGWAY.client().post("/form", "a=1").ok();
            return answer(200, "" + asked.number(), HOUR, "xkey: never-seen");
        });
        assertThat(twice("/busy")).isEqualTo("11");
    }

    @Test
    void aPurgeCatchesAResponseThatIsOnItsWay() {
        APP.on("/raced", asked -> {
            if (asked.number() == 1) {
                purge("PURGE", "/", "xkey: raced");
            }
            return answer(200, "" + asked.number(), HOUR, "xkey: raced");
        });
        assertThat(twice("/raced") + twice("/raced")).isEqualTo("1222");
    }

    private static void purge(String method, String target, String... headers) {
        GANGWAY.client().send(method, target, null, headers).ok();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            textBlock =
                    """
            Surrogate-Key ! PURGE     ! Surrogate-Key: other TAG
            xkey          ! PURGEKEYS ! xkey-purge: TAG
            X-Cache-Tags  ! PURGETAGS ! X-Cache-Tags: other,TAG
            Cache-Tags    ! BAN       ! X-Cache-Tags: (^|,)(a\\.b|TAG)(,|$)
            Cache-Tag     ! PURGE     ! xkey-softpurge: TAG
            """)
    void aTagIsPurgedJustAsItIsSpelled(String header, String method, String line) {
        APP.on("/" + header, "#", HOUR, header + ": first, " + header + ":Node:1");
        assertThat(GANGWAY.get("/" + header).headers(header)).isEmpty();
        purge(method, "/", line.replace("TAG", header + ":node:1"));
        assertThat(GANGWAY.get("/" + header).ok()).isEqualTo("1");
        purge(method, "/", line.replace("TAG", header + ":Node:1"));
        assertThat(twice("/" + header)).isEqualTo("22");
    }

    @Test
    void whatIsPurgedSoftlyMayStandIn() {
        APP.on("/soft", "#", HOUR + ", stale-while-revalidate=3600", "xkey: soft");
        GANGWAY.get("/soft").ok();
        purge("PURGE", "/", "xkey-softpurge: soft");
        assertThat(GANGWAY.get("/soft").ok()).isEqualTo("1");
        eventually(() -> assertThat(GANGWAY.get("/soft").ok()).isEqualTo("2"));
    }

    @Test
    void aUrlIsPurgedWithAllItsVariants() {
        APP.on("/a b", "#", HOUR, "Vary: X-V", "xkey: by:command");
        Supplier<String> all =
                () -> GANGWAY.get("/a%20b?q", "Host: one", "X-V: 1").ok()
                        + GANGWAY.get("/a%20b?q", "Host: one").ok()
                        + GANGWAY.get("/a%20b?q", "Host: two").ok();
        assertThat(all.get()).isEqualTo("123");
        purge("PURGE", "/a%20b?q", "Host: ONE:81");
        assertThat(all.get()).isEqualTo("453");
        Run.gangway("purge", GANGWAY.site().path(), "--url", "https://two/a b?q")
                .succeeds();
        assertThat(all.get()).isEqualTo("456");
        Run.gangway("purge", GANGWAY.site().path(), "--url", "/a%20b?q").succeeds();
        assertThat(all.get()).isEqualTo("789");
        Run.gangway("purge", GANGWAY.site().path(), "--tag", "by:command").succeeds();
        assertThat(all.get()).isEqualTo("101112");
    }

    @Test
    void aPurgeThatIsUnclearOrNotAllowedChangesNothing() {
        APP.on("/guarded", "#", HOUR, "xkey: guarded");
        GANGWAY.get("/guarded").ok();
        Client client = GANGWAY.client();
        assertThat(client.send("PURGE", "/guarded", null, "X-Forwarded-For: 127.0.0.1")
                        .status())
                .isEqualTo(405);
        assertThat(client.send("BAN", "/guarded", null, "X-Cache-Tags: (^|,)(g.*)(,|$)")
                        .status())
                .isEqualTo(400);
        assertThat(client.send("PURGEKEYS", "/guarded", null).status()).isEqualTo(400);
        GANGWAY.edit(settings(ROUTES.replace("127.0.0.1", "10.0.0.0/8")));
        assertThat(client.send("PURGE", "/guarded", null).status()).isEqualTo(405);
        GANGWAY.edit(settings(ROUTES.replace("purge.allow = \"127.0.0.1\"", "")));
        assertThat(client.send("PURGE", "/guarded", null).status()).isEqualTo(405);
        GANGWAY.edit(settings(ROUTES));
        assertThat(GANGWAY.get("/guarded").ok()).as("nor do edits elsewhere").isEqualTo("1");
        assertThat(APP.asked("/guarded")).hasSize(1);
    }

    @Test
    void oneVisitorsSpellingOfAUrlIsNeverStoredForAnother() {
        assertThat(GANGWAY.get("/self/a", "Host: h", "X-Forwarded-Host: other").ok())
                .isEqualTo("other/self/a");
        assertThat(GANGWAY.get("/self/x/../a", "Host: h").ok()).isEqualTo("h/self/x/../a");
        assertThat(GANGWAY.get("/self/a", "Host: H:80").ok()).isEqualTo("h/self/a");
        assertThat(GANGWAY.get("/self/a", "Host: h").header("Cache-Status")).contains("hit");
    }

    @Test
    void oneVisitorsTimeoutIsNotAnothers() {
        CountDownLatch never = new CountDownLatch(1);
        APP.on("/hasty/dash", asked -> {
            if (!asked.header("Cookie").isEmpty()) {
                Application.await(never);
            }
            return answer(200, "quick");
        });
        var ann =
                APP.together(1, i -> GANGWAY.get("/hasty/dash", "Cookie: u=ann").status());
        eventually(() -> assertThat(APP.asked("/hasty/dash")).hasSize(1));
        assertThat(GANGWAY.get("/hasty/dash").ok()).isEqualTo("quick");
        assertThat(ann).map(CompletableFuture::join).containsExactly(504);
        never.countDown();
    }

    @Test
    void aSlowPageDoesNotShutTheRestOfItsApplication() {
        CountDownLatch never = new CountDownLatch(1);
        APP.on("/hasty/checkout", "paid").on("/hasty/report", asked -> {
            Application.await(never);
            return answer(200, "late");
        });
        assertThat(APP.together(5, i -> GANGWAY.get("/hasty/report?" + i).status()))
                .map(CompletableFuture::join)
                .containsOnly(504);
        GANGWAY.awaitLog("backend hasty", "breaker has opened");
        var probe = APP.together(1, i -> GANGWAY.get("/hasty/report?next").status());
        eventually(() -> assertThat(APP.asked("/hasty/report")).hasSize(6));
        assertThat(GANGWAY.client().post("/hasty/checkout", "a=1").ok()).isEqualTo("paid");
        never.countDown();
        probe.forEach(CompletableFuture::join);
    }

    @Test
    void aVisitorWhoseResponseCouldNotBeKeptRenewsNothing() {
        APP.on("/unrenewed", "#", HOUR + ", stale-while-revalidate=3600", "Age: 3700");
        assertThat(GANGWAY.get("/unrenewed").ok()
                        + GANGWAY.get("/unrenewed", "Cookie: a=b").ok())
                .isEqualTo("12");
    }

    @Test
    void theRouteSaysWhetherItIsCached() {
        APP.on("/never", "#", HOUR);
        assertThat(twice("/never")).isEqualTo("12");
        assertThat(GANGWAY.get("/never").header("Cache-Status")).isEqualTo("gangway; fwd=bypass");
        assertThat(twice("/cgi")).isEqualTo("11");
    }

    @Test
    void theTraceSaysWhyAResponseWasNotKept() {
        APP.on("/why", "#");
        assertThat(trace("/why")).contains("backend route", "uncached", "it states no lifetime");
    }
}
