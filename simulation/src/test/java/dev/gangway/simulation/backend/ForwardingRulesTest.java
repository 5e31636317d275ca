package dev.gangway.simulation.backend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Percent;
import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Gangway changes, as an intermediary, of a request and its response, and what it must leave alone. */
class ForwardingRulesTest {
    private static final String TEXT = "0123456789".repeat(100);

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
                    backend.app = { http = "127.0.0.1:1", connections = 1 }
                    backend.php = { fastcgi = "127.0.0.1:2", script = "/index.php" }
                    route = [{ path = "/public", backend = "app", cache = false }, { path = "/", host = "php.test", backend = "php" }]
                    """);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "..;/other",
                "..;x=1/other",
                "%2e%2E;/other",
                "..%3b/other",
                "a/..;",
                ".;/x",
                "..\\other",
                "a%5c..%5c..%5cother"
            })
    void aDotSegmentInDisguiseIsRefused(String rest) {
        assertThat(site.get("/public/" + rest).status()).isEqualTo(400);
        site.assertLogged("could follow out of its route");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ' ',
            textBlock =
                    """
                    /public/a;jsessionid=1 /public/a;jsessionid=1
                    /public/a..;b /public/a..;b
                    /public//a /public//a
                    //public/other /public/other
                    /public/a\\b /public/a%5Cb
                    """)
    void aPathIsSpelledSoThatNoParserTakesItForAnother(String sent, String passed) {
        site.origin(Percent.decode(passed)).does(call -> call.answer(call.target()));
        assertThat(site.get(sent).ok()).isEqualTo(passed);
    }

    @Test
    void viaNamesGangwayAndEndsALoop() {
        site.origin("/public").does(call -> call.answer(call.header("Via")));

        assertThat(site.get("/public").ok()).isEqualTo("1.1 gangway");
        assertThat(site.visitor()
                        .with("SERVER_PROTOCOL", "HTTP/1.0")
                        .get("/public", "Via: 1.1 cdn")
                        .ok())
                .isEqualTo("1.1 cdn, 1.0 gangway");
        assertThat(site.get("/public", "Via: " + "1.1 gangway, ".repeat(10)).status())
                .isEqualTo(508);
    }

    @ParameterizedTest
    @CsvSource({
        "OPTIONS, 5, 200, passed 4",
        "TRACE, 1, 200, passed 0",
        "OPTIONS, 99999999999999999999, 200, passed 2147483646",
        "OPTIONS, many, 200, passed many",
        "GET, 0, 200, passed 0",
        "OPTIONS, 0, 200, ''",
        "TRACE, 00, 501, 501 Not Implemented"
    })
    void maxForwardsIsCountedDown(String method, String sent, int status, String answer) {
        site.origin("/public").does(call -> call.answer("passed " + call.header("Max-Forwards")));
        Reply reply = site.visitor().send(method, "/public", "", "Max-Forwards: " + sent);

        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.text().strip()).isEqualTo(answer);
    }

    @ParameterizedTest
    @CsvSource({
        "text/html; charset=utf-8, ''",
        "application/problem+json, ''",
        "application/javascript, ''",
        "application/x-tar, gzip",
        "application/octet-stream, gzip"
    })
    void onlyTextIsInflated(String type, String coding) {
        site.origin("/public").does(call -> answerInGzip(call, type));
        Reply reply = site.get("/public");

        assertThat(reply.header("Content-Encoding")).isEqualTo(coding);
        assertThat(reply.text()).isEqualTo(coding.isEmpty() ? TEXT : new String(gzip(), UTF_8));
    }

    @ParameterizedTest
    @CsvSource({"text/plain, 5, 200", "text/plain, 500, 200", "application/x-tar, 5, 206", "application/x-tar, 500, 416"
    })
    void aRangeFitsTheWholeThatTheVisitorWouldGet(String type, int from, int status) {
        site.origin("/public").does(call -> answerInGzip(call, type));
        Reply reply = site.get("/public", "Range: bytes=" + from + "-");

        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.text().equals(TEXT)).isEqualTo(status == 200);
    }

    /** Answers as a file server does for a file whose name ends in {@code .gz}. */
    private static void answerInGzip(BackendCall call, String type) {
        byte[] packed = gzip();
        int from = Integer.parseInt("0" + call.header("Range").replaceAll("\\D", ""));
        if (from >= packed.length) {
            call.answer(416, "no such range");
        } else {
            call.answer(
                    from == 0 ? 200 : 206,
                    Arrays.copyOfRange(packed, from, packed.length),
                    "Content-Type: " + type,
                    "Content-Encoding: gzip");
        }
    }

    private static byte[] gzip() {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(TEXT.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    @Test
    void aUrlThatTheFrontEndRewritesToAScriptIsKeptAndPurgedAsTheVisitorKnowsIt() {
        site.origin("/one").answers("one #", "Cache-Control: max-age=60");
        site.origin("/two").answers("two #", "Cache-Control: max-age=60");

        assertThat(List.of(rewritten("/one", ""), rewritten("/two", ""), rewritten("/one", "")))
                .containsExactly("one 1", "two 1", "one 1");
        assertThat(rewritten("/one", "?mobile")).isEqualTo("one 2");
        site.purge(Purge.Url.of("php.test", "/one"));
        assertThat(List.of(rewritten("/one", ""), rewritten("/two", ""))).containsExactly("one 3", "two 1");
    }

    @Test
    void aRewrittenUrlKeepsItsGuard() {
        site.edit(
                """
        backend.php = { fastcgi = "127.0.0.1:2", script = "/index.php" }
        identity = { user = "SSO_USER", login = "/login?to={url}" }
        route = [{ path = "/", backend = "php" }, { path = "/admin", backend = "php", require = "pr(g-user-ann)" }]
        """);
        site.origin("/admin").answers("secret");

        assertThat(site.visitor()
                        .with("REQUEST_URI", "/admin")
                        .get("/index.php")
                        .header("Location"))
                .isEqualTo("/login?to=%2Fadmin");
        assertThat(site.origin("/admin").count()).isZero();
        assertThat(site.visitor()
                        .with("REQUEST_URI", "/admin")
                        .with("SSO_USER", "ann")
                        .get("/index.php")
                        .ok())
                .isEqualTo("secret");
    }

    private String rewritten(String asked, String query) {
        return site.visitor()
                .with("REQUEST_URI", asked)
                .get("http://php.test/index.php" + query)
                .ok();
    }

    @Test
    void checkWarnsOfAFilesRouteThatHoldsPrograms() {
        site.file("content/style.css", "").file("content/.git/hook.php", "").file("content/about.php.html", "");
        site.edit("route = [{ path = \"/\", files = \"content\" }]");
        assertThat(site.check()).isEmpty();

        site.file("content/plugins/a/config.PHP.bak", "<?php");
        assertThat(site.check())
                .singleElement()
                .asString()
                .contains("warning", "content/plugins/a/config.PHP.bak", "static");
    }
}
