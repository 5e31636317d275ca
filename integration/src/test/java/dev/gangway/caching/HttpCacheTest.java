package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Caching by HTTP's rules through real sockets, programs and commands. The module {@code simulation} tests the rules one by one. */
class HttpCacheTest {
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    static final Application APP = new Application();

    private static final String ROUTES =
            """
            purge.allow = "127.0.0.1"
            route = [
                { path = "/", backend = "app", ignore-query = "utm_*" },
                { path = "/cgi", cgi = "count.cgi", cache = true },
                { path = "/blog", cgi = "blog.cgi", cache = true, cookies = { private = "login", vary = "currency", drop = "id" }, lifetime = "1h" },
              { path = "/self", cgi = "self.cgi", cache = true },
            ]
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(APP.settings(ROUTES))
            .with(
                    "blog.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/plain\\nSet-Cookie: id=1\\n\\n%s' \"$HTTP_COOKIE\"")
            .with(
                    "self.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/plain\\nCache-Control: max-age=3600\\n\\n%s' \"${HTTP_X_FORWARDED_HOST:-$HTTP_HOST}$REQUEST_URI\"")
            .with(
                    "count.cgi",
                    "#!/bin/sh\necho >>runs\nprintf 'Content-Type: text/plain\\nCache-Control: max-age=3600\\n\\n%s' $(wc -l <runs)");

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

    private static void purge(String method, String target, String... headers) {
        GANGWAY.client().send(method, target, null, headers).ok();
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
    void oneVisitorsSpellingOfAUrlIsNeverStoredForAnother() {
        assertThat(GANGWAY.get("/self/a", "Host: h", "X-Forwarded-Host: other").ok())
                .isEqualTo("other/self/a");
        assertThat(GANGWAY.get("/self/x/../a", "Host: h").ok()).isEqualTo("h/self/x/../a");
        assertThat(GANGWAY.get("/self/a", "Host: H:80").ok()).isEqualTo("h/self/a");
        assertThat(GANGWAY.get("/self/a", "Host: h").header("Cache-Status")).contains("hit");
    }

    @Test
    void aCgiRouteMayBeCached() {
        assertThat(GANGWAY.get("/cgi").ok() + GANGWAY.get("/cgi").ok()).isEqualTo("11");
    }

    @Test
    void aCgiProgramThatKnowsNothingOfCachesIsCachedByTheSettings() {
        assertThat(GANGWAY.get("/blog", "Cookie: _ga=1; currency=EUR").ok()).isEqualTo("currency=EUR");
        Reply hit = GANGWAY.get("/blog", "Cookie: currency=EUR; _ga=2");
        assertThat(hit.header("Set-Cookie") + hit.header("Cache-Status")).startsWith("gangway; hit");
        Reply own = GANGWAY.get("/blog", "Cookie: _ga=1; login=ann");
        assertThat(own.ok() + " " + own.header("Set-Cookie")).isEqualTo("_ga=1; login=ann id=1");
    }

    @Test
    void theTraceSaysWhyAResponseWasNotKept() {
        APP.on("/why", "#");
        assertThat(trace("/why")).contains("backend route", "uncached", "it states no lifetime");
    }
}
