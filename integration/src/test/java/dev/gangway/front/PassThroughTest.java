package dev.gangway.front;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Client;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Reply;
import dev.gangway.testing.ScriptedBackend;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What passes between a visitor and a back end is not changed, through each listener and the text of {@code gangway front}. */
class PassThroughTest {
    @RegisterExtension
    static final ScriptedBackend APP = ScriptedBackend.http();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
            """
            route = [{ path = "/p", backend = "app" }, { path = "/", host = "named.test", backend = "app" }]
            listen = { http = 0, fastcgi = 0, ajp = 0 }
            ajp.secret = "secret"
            """
                    + APP.table("app"));

    private static final Map<String, FrontEnd> FRONT_ENDS = new HashMap<>();

    private static Client visitor(String way) {
        return way.equals("http")
                ? GANGWAY.client()
                : FRONT_ENDS.computeIfAbsent(way, PassThroughTest::start).client();
    }

    private static FrontEnd start(String way) {
        return way.equals("nginx")
                ? Nginx.inFrontOf(GANGWAY)
                : Apache.with(port ->
                        "AddOutputFilterByType DEFLATE text/html\n" + FrontEnd.printed("apache", GANGWAY, way, port));
    }

    @AfterAll
    static void stop() {
        FRONT_ENDS.values().forEach(FrontEnd::close);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "nginx", "fastcgi", "ajp"})
    void everyByteOfAHeaderArrivesInBothDirections(String way) {
        String value = IntStream.rangeClosed('!', 0xff)
                        .filter(octet -> octet != 0x7f)
                        .mapToObj(Character::toString)
                        .collect(joining())
                + " \"a  b\tc\" \u00c3\u0085";
        APP.on("/p/bytes", call -> call.respond(200, "", "X-Back: " + value));

        assertThat(visitor(way).get("/p/bytes", "X-User: " + value).header("X-Back"))
                .isEqualTo(value);
        assertThat(APP.lastCall("/p/bytes").header("X-User")).isEqualTo(value);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "nginx", "fastcgi", "ajp"})
    void theTargetArrivesAsItWasSpelled(String way) {
        for (String path : List.of("/p/group%2Frepo", "/p/%41%2f%3b%25", "/p/a;b=c,d/e;f", "/p/a//b")) {
            APP.on(path, call -> call.respond(200, call.target()));
            assertThat(visitor(way).get(path + "?q=%2f+%20").ok()).isEqualTo(path + "?q=%2f+%20");
        }
        assertThat(visitor(way).get("/p/..;/other").status()).isEqualTo(400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "nginx", "fastcgi", "ajp"})
    void aVisitorWhoHasThePageGets304(String way) {
        APP.on(
                "/p/tagged",
                call -> call.respond(
                        200,
                        "page ".repeat(100),
                        "Status: 200 OK",
                        "Content-Type: text/html",
                        "Cache-Control: max-age=600",
                        "ETag: \"1\""));
        for (String coding : List.of("identity", "gzip")) {
            String accept = "Accept-Encoding: " + coding;
            String tag = visitor(way).get("/p/tagged", accept).header("ETag");
            assertThat(visitor(way)
                            .get("/p/tagged", accept, "If-None-Match: " + tag)
                            .status())
                    .as(tag)
                    .isEqualTo(304);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "nginx", "fastcgi", "ajp"})
    void everyCookieIsSetInItsOrder(String way) {
        for (int count : new int[] {127, 128, 600}) {
            List<String> cookies = IntStream.range(0, count)
                    .mapToObj(i -> "c" + i + "=" + "x".repeat(40))
                    .toList();
            String[] lines =
                    cookies.stream().map(cookie -> "Set-Cookie: " + cookie).toArray(String[]::new);
            APP.on("/p/cookies", call -> call.respond(200, "set", lines));
            Reply reply = visitor(way).get("/p/cookies");

            assertThat(reply.ok()).isEqualTo("set");
            assertThat(reply.headers("Set-Cookie")).isEqualTo(cookies);
        }
    }

    @Test
    void aWholeUrlNamesTheHostWhateverTheHeaderSays() {
        APP.on("/", call -> call.respond(200, call.header("Host") + " " + call.target()));

        assertThat(GANGWAY.get("HTTP://named.test:81/?a=1", "Host: other.test").ok())
                .isEqualTo("named.test:81 /?a=1");
        assertThat(GANGWAY.get("http://named.test?a=2", "Host: other.test").ok())
                .isEqualTo("named.test /?a=2");
        assertThat(GANGWAY.get("http://other.test/", "Host: named.test").status())
                .isEqualTo(404);
        for (String target : List.of("http://user@named.test/", "http:///", "ftp://named.test/", "named.test", "*")) {
            assertThat(GANGWAY.get(target, "Host: named.test").status())
                    .as(target)
                    .isEqualTo(400);
        }
    }

    @Test
    void optionsForTheWholeServerIsAnswered() {
        Reply reply = GANGWAY.client().send("OPTIONS", "*", null);
        assertThat(reply.ok()).isEmpty();
        assertThat(reply.header("Content-Length")).isEqualTo("0");
    }
}
