package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Routes with {@code stream}. A late fragment waits for a file, which the test writes only once it has read the page's start. */
class StreamingTest {
    private static final List<String> LATE =
            List.of("plain", "proxied", "missing", "styled", "cookie", "login", "skin", "burst");
    private static final String START = "<head></head>[main]";

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private static Gangway site() {
        StringBuilder settings = new StringBuilder("[listen]\nhttp = 0\nfastcgi = 0\n");
        for (String key : Stream.concat(LATE.stream(), Stream.of("hit")).toList()) {
            settings.append(
                    """
                    [[route]]
                    path = "/%s"
                    page = "layout"
                    names = { r-main = "main", late = "%<s" }
                    stream = true
                    [porthole.%<s]
                    timeout = "2m"
                    """
                            .formatted(key));
        }
        Gangway gangway = new Gangway(settings.toString())
                .with(
                        "portholes/layout.html",
                        "<head><pgi-head/></head>[" + include("r-main") + "](" + include("late") + ")end")
                .with(
                        "portholes/main",
                        python(
                                """
                        if 'head' in request.query:
                            response.header(*request.query['head'].split(':'))
                        response.html('main')""",
                                "g-view; last-checked=1h"))
                .with("portholes/hit.html", "hit");
        Map<String, String> headers = Map.of(
                "styled",
                "|X-Head: %3Cstyle%3E%3C%2Fstyle%3E",
                "cookie",
                "|Set-Cookie: late=1",
                "login",
                "|Preferon-Add: g-user-7",
                "skin",
                "|Preferon-Add: g-skin-dark",
                "burst",
                "|Burst: 1");
        for (String key : LATE) {
            gangway.with(
                    "portholes/" + key + ".cgi",
                    cgi(
                            "Content-Type: text/html" + headers.getOrDefault(key, ""),
                            "until [ -e ../" + key + " ]; do sleep 0.02; done; printf \"late$PGI_PREFERONS\""));
        }
        return gangway;
    }

    /** Reads the start of a page, lets its late fragment go, and returns the rest. */
    private static String rest(HttpURLConnection page, String key) throws IOException {
        page.setReadTimeout((int) Patience.LIMIT.toMillis());
        InputStream raw = page.getResponseCode() < 400 ? page.getInputStream() : page.getErrorStream();
        try (InputStream in = "gzip".equals(page.getContentEncoding()) ? new GZIPInputStream(raw) : raw) {
            assertThat(new String(in.readNBytes(START.length()), UTF_8)).isEqualTo(START);
            GANGWAY.with(key, "");
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static HttpURLConnection open(String url) throws IOException {
        return (HttpURLConnection) URI.create(url).toURL().openConnection();
    }

    private static String rest(String key) throws IOException {
        return rest(open(GANGWAY.client().url("/" + key)), key);
    }

    @Test
    void allBeforeASlowFragmentComesFirst() throws IOException {
        HttpURLConnection page = open(GANGWAY.client().url("/plain"));
        assertThat(rest(page, "plain")).isEqualTo("(late)end");
        assertThat(page.getHeaderField("Cache-Control")).isEqualTo("private, no-store");
    }

    @Test
    void soItDoesThroughNginxWithGzip() throws IOException {
        String server = "gzip on; location / { include /etc/nginx/fastcgi_params; fastcgi_pass 127.0.0.1:%d; }";
        try (Nginx nginx = new Nginx("", server.formatted(GANGWAY.port("fastcgi")))) {
            HttpURLConnection page = open(nginx.client().url("/proxied"));
            page.setRequestProperty("Accept-Encoding", "gzip");
            assertThat(rest(page, "proxied")).isEqualTo("(late)end");
            assertThat(page.getContentEncoding()).isEqualTo("gzip");
        }
    }

    @Test
    void thePrimaryStillGivesTheStatus() throws IOException {
        HttpURLConnection page = open(GANGWAY.client().url("/missing?head=Status:404"));
        assertThat(rest(page, "missing")).isEqualTo("(late)end");
        assertThat(page.getResponseCode()).isEqualTo(404);
        assertThat(GANGWAY.get("/missing?head=Location:/there").status()).isEqualTo(302);
    }

    @Test
    void aPageWithNothingToWaitForIsWholeAndHasItsTag() {
        String tag = GANGWAY.get("/hit").header("ETag");
        assertThat(GANGWAY.get("/hit").header("Content-Length")).isEqualTo("27");
        assertThat(GANGWAY.get("/hit", "If-None-Match: " + tag).status()).isEqualTo(304);
    }

    @Test
    void lateHeadItemsGoBeforeTheirFragment() throws IOException {
        assertThat(rest("styled")).isEqualTo("(<style></style>late)end");
    }

    @Test
    void aLateCookieIsLoggedAndLaterPagesWaitForIt() throws IOException {
        assertThat(rest("cookie")).isEqualTo("(late)end");
        GANGWAY.awaitLog("porthole cookie: its cookie late was not set");
        assertThat(GANGWAY.get("/cookie").header("Set-Cookie")).isEqualTo("late=1");
    }

    @Test
    void aLateChangeToTheSessionIsMadeUnlessItNeedsANewCookie() throws IOException {
        Client visitor = GANGWAY.client();
        visitor.get("/hit?head=Preferon-Add:a").ok();
        for (String key : List.of("skin", "login")) {
            HttpURLConnection page = open(visitor.url("/" + key));
            page.setRequestProperty("Cookie", "gangway=" + visitor.cookies().get("gangway"));
            assertThat(rest(page, key)).isEqualTo(key.equals("skin") ? "(latea)end" : "(no late)end");
        }
        GANGWAY.awaitLog("porthole login at layout/late", "needs a new cookie");
        assertThat(visitor.get("/login").ok()).endsWith("(latea,g-skin-dark)end");
        assertThat(visitor.get("/login").ok()).endsWith("(latea,g-skin-dark,g-user-7)end");
    }

    @Test
    void aLateBurstShowsTheFallbackOnce() throws IOException {
        assertThat(rest("burst")).isEqualTo("(no late)end");
        GANGWAY.awaitLog("porthole burst at layout/late: it sent a response of its own");
        assertThat(GANGWAY.get("/burst").ok()).isEqualTo("late");
    }
}
