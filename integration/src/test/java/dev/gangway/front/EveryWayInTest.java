package dev.gangway.front;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Client;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** One table of cases, run against the real servers through every way in. */
@ParameterizedClass
@EnumSource(EveryWayInTest.Way.class)
class EveryWayInTest {
    private static final int MOST_BODY = 3 << 20;

    @RegisterExtension
    static final Gangway GANGWAY = Scripts.site(
            """
            [listen]
            http = 0
            fastcgi = "unix:fcgi.sock"
            socket-mode = "666"
            ajp = 0
            [ajp]
            secret = 'a "quoted" secret'
            [cgi]
            roots = ["cgi-bin"]
            [limits]
            request-body = %d
            """
                    .formatted(MOST_BODY));

    private static final Map<Way, FrontEnd> FRONT_ENDS = new EnumMap<>(Way.class);

    enum Way {
        HTTP,
        NGINX,
        NGINX_AS_FOR_FCGIWRAP,
        APACHE_PROXY_PASS,
        APACHE_SET_HANDLER,
        APACHE_AJP
    }

    private final Way way;
    private final int port;
    private final Client client;

    EveryWayInTest(Way way) {
        this.way = way;
        port = way == Way.HTTP
                ? GANGWAY.port("http")
                : FRONT_ENDS.computeIfAbsent(way, EveryWayInTest::start).port();
        client = new Client(port);
    }

    private static FrontEnd start(Way way) {
        Path site = GANGWAY.site().path();
        return switch (way) {
            case HTTP -> throw new IllegalArgumentException("nothing is in front");
            case NGINX -> Nginx.inFrontOf(GANGWAY);
            case NGINX_AS_FOR_FCGIWRAP ->
                new Nginx(
                        "client_max_body_size 0;",
                        """
                        server_name example.org;
                        location / {
                            root %s;
                            include /etc/nginx/fastcgi_params;
                            fastcgi_param NO_BUFFERING "";
                            fastcgi_pass %s;
                        }
                        """
                                .formatted(site, GANGWAY.address("fastcgi")));
            case APACHE_PROXY_PASS -> Apache.inFrontOf(GANGWAY, "fastcgi");
            case APACHE_SET_HANDLER ->
                new Apache(
                        """
                        DocumentRoot %s
                        SetEnv ap_trust_cgilike_cl 1
                        SetHandler "proxy:%s|fcgi://gangway"
                        <Proxy fcgi://gangway flushpackets=on>
                        </Proxy>
                        """
                                .formatted(site, GANGWAY.address("fastcgi")));
            case APACHE_AJP -> Apache.inFrontOf(GANGWAY, "ajp");
        };
    }

    @AfterAll
    static void stop() {
        FRONT_ENDS.values().forEach(FrontEnd::close);
    }

    @Test
    void aProgramGetsEveryMetavariable() {
        Map<String, String> variables =
                Scripts.variables(client.post("/cgi-bin/env/a/b?x=1&y=%20+", "z=3", "Host: example.org:" + port));
        assertThat(variables)
                .containsEntry("GATEWAY_INTERFACE", "CGI/1.1")
                .containsEntry("SERVER_PROTOCOL", "HTTP/1.1")
                .containsEntry("SERVER_NAME", "example.org")
                .containsEntry("SERVER_ADDR", "127.0.0.1")
                .containsEntry("SERVER_PORT", Integer.toString(port))
                .containsEntry("REMOTE_ADDR", "127.0.0.1")
                .containsEntry("REQUEST_METHOD", "POST")
                .containsEntry("REQUEST_SCHEME", "http")
                .containsEntry("REQUEST_URI", "/cgi-bin/env/a/b?x=1&y=%20+")
                .containsEntry("SCRIPT_NAME", "/cgi-bin/env")
                .containsEntry("PATH_INFO", "/a/b")
                .containsEntry("QUERY_STRING", "x=1&y=%20+")
                .containsEntry("CONTENT_LENGTH", "3")
                .containsEntry("CONTENT_TYPE", "application/x-www-form-urlencoded")
                .containsKeys("SERVER_SOFTWARE", "REMOTE_PORT");
        if (way != Way.NGINX_AS_FOR_FCGIWRAP) {
            assertThat(variables).containsEntry("HTTP_HOST", "example.org:" + port);
        }
    }

    @Test
    void whatARequestLacksIsUnset() {
        assertThat(Scripts.variables(client.get("/cgi-bin/env")))
                .containsEntry("QUERY_STRING", "")
                .doesNotContainKeys("PATH_INFO", "CONTENT_LENGTH", "CONTENT_TYPE", "HTTPS", "REMOTE_USER", "AUTH_TYPE");
    }

    @Test
    void bytesInNoEncodingArriveAsTheyWere() {
        assertThat(Scripts.variables(
                        client.get("/cgi-bin/env/%ff%20a+b;c=%2541?q=%fe\u00e9", "X-Raw: \u00ff\u00c3\u00a9")))
                .containsEntry("PATH_INFO", "/\u00ff a+b;c=%41")
                .containsEntry("QUERY_STRING", "q=%fe\u00e9")
                .containsEntry("HTTP_X_RAW", "\u00ff\u00c3\u00a9");
    }

    @Test
    void thePathIsNormalised() {
        assertThat(Scripts.variables(client.get("/files/..//cgi-bin/./%65nv/a/%2e%2e/b")))
                .containsEntry("SCRIPT_NAME", "/cgi-bin/env")
                .containsEntry("PATH_INFO", "/b");
        assertThat(client.get("/cgi-bin/../../etc/passwd").status()).isEqualTo(400);
    }

    @Test
    void noHeaderPosesAsAnotherOrAsAProxy() {
        Map<String, String> variables = Scripts.variables(client.get(
                "/cgi-bin/env",
                "X_User: mallory",
                "X.User: mallory",
                "X-User: alice",
                "Proxy: mallory",
                "X_A: mallory"));
        assertThat(variables).containsEntry("HTTP_X_USER", "alice");
        assertThat(variables.values()).noneMatch(value -> value.contains("mallory"));
    }

    @Test
    void repeatedHeadersAreJoinedOnTheWayInAndKeptOnTheWayOut() {
        assertThat(Scripts.variables(client.get("/cgi-bin/env", "X-Hop: a", "X-Hop: b")))
                .containsEntry("HTTP_X_HOP", "a, b");
        assertThat(say("Content-Type: text/plain\\nSet-Cookie: a=1\\nSet-Cookie: b=2\\n\\n")
                        .headers("Set-Cookie"))
                .containsExactly("a=1", "b=2");
    }

    @Test
    void anIndexedQueryGivesArgumentsInTheProgramsFolder() {
        assertThat(client.get("/cgi-bin/args?one+t%77o").ok()).isEqualTo("[one][two][cgi-bin]");
        assertThat(client.get("/cgi-bin/args?one+-d").ok()).isEqualTo("[cgi-bin]");
    }

    @Test
    void anyMethodGetsThrough() {
        for (String method : List.of("PUT", "DELETE", "PATCH", "PROPFIND")) {
            assertThat(Scripts.variables(client.send(method, "/cgi-bin/env", new byte[0])))
                    .containsEntry("REQUEST_METHOD", method);
        }
    }

    @Test
    void aProgramSetsTheStatus() {
        Reply reply = say("Status: 418 Short and stout\\nContent-Type: text/plain\\n\\ntea");
        assertThat(reply.statusLine()).isEqualTo("HTTP/1.1 418 Short and stout");
        assertThat(reply.text()).isEqualTo("tea");
        assertThat(say("Status: 204\\n\\n").status()).isEqualTo(204);
        assertThat(say("Status: 304\\n\\n").status()).isEqualTo(304);
    }

    @Test
    void redirectsGoToTheClientOrAreFollowed() {
        Reply away = say("Location: https://example.org/\\n\\n");
        assertThat(away.status()).isEqualTo(302);
        assertThat(away.header("Location")).isEqualTo("https://example.org/");
        assertThat(say("Location: /files/a.txt\\n\\n").ok()).isEqualTo("alpha");
        assertThat(say("Location: /elsewhere\\n\\n").status()).isEqualTo(302);
    }

    @Test
    void anNphProgramWritesItsOwnHead() {
        Reply reply = client.get("/cgi-bin/nph-say", "X-Say: HTTP/1.1 201 Made\\r\\nX-Own: yes\\r\\n\\r\\nmade");
        assertThat(List.of(reply.status(), reply.header("X-Own"), reply.text())).containsExactly(201, "yes", "made");
    }

    @Test
    void headHasTheLengthAndNoBody() throws IOException {
        try (Talk talk = new Talk(port)) {
            assertThat(Reply.read(talk.ask("HEAD /files/a.txt").in, true).header("Content-Length"))
                    .isEqualTo("5");
            assertThat(Reply.read(talk.ask("HEAD /cgi-bin/deaf").in, true).status())
                    .isEqualTo(200);
            assertThat(talk.ask("GET /files/a.txt").reply().ok()).isEqualTo("alpha");
        }
    }

    @Test
    void failuresHaveTheirStatus() {
        GANGWAY.with("cgi-bin/plain", "no program");
        assertThat(client.get("/cgi-bin/missing").status()).isEqualTo(404);
        assertThat(client.get("/cgi-bin/plain").status()).isEqualTo(403);
        assertThat(say("no header").status()).isEqualTo(502);
    }

    @Test
    void aBodyOfTheLimitComesBackWholeAndOneByteMoreIsRefused() {
        String body = Scripts.noise(MOST_BODY);
        assertThat(client.send("POST", "/cgi-bin/echo", body.getBytes(ISO_8859_1))
                        .bytes())
                .isEqualTo((MOST_BODY + "\n" + body).getBytes(ISO_8859_1));
        assertThat(client.send("POST", "/cgi-bin/echo", new byte[MOST_BODY + 1]).status())
                .isEqualTo(413);
    }

    @Test
    void aChunkedBodyIsMeasured() throws IOException {
        String chunk = Scripts.noise(0x10001);
        try (Talk talk = new Talk(port)) {
            talk.ask("POST /cgi-bin/echo", "Transfer-Encoding: chunked")
                    .send(("10001\r\n" + chunk + "\r\n").repeat(9) + "0\r\n\r\n");
            assertThat(talk.reply().bytes()).isEqualTo((9 * 0x10001 + "\n" + chunk.repeat(9)).getBytes(ISO_8859_1));
        }
    }

    @Test
    void aClientThatWaitsIsAskedForItsBody() throws IOException {
        try (Talk talk = new Talk(port)) {
            talk.ask("POST /cgi-bin/echo", "Content-Length: 2", "Expect: 100-continue");
            assertThat(talk.reply().status()).isEqualTo(100);
            assertThat(talk.send("hi").reply().ok()).isEqualTo("2\nhi");
        }
    }

    @Test
    void aBodyThatNobodyReadsLosesNeitherItsResponseNorTheNext() {
        byte[] body = new byte[2 << 20];
        assertThat(client.send("POST", "/cgi-bin/deaf", body).ok()).isEqualTo("unread\n");
        for (int size : List.of(10, 100_000, body.length)) {
            assertThat(client.send("POST", "/nowhere", Arrays.copyOf(body, size))
                            .status())
                    .isEqualTo(404);
            assertThat(client.post("/cgi-bin/echo", "next").ok()).isEqualTo("4\nnext");
        }
    }

    @Test
    void anUploadThatEndsEarlyRunsNothing() throws IOException {
        String run = Scripts.run();
        String part = "x".repeat(0x8000);
        for (String request : List.of(
                Talk.head("POST /cgi-bin/keep?" + run, "Content-Length: 99999") + part,
                Talk.head("POST /cgi-bin/keep?" + run, "Transfer-Encoding: chunked") + "8000\r\n" + part + "\r\n",
                Talk.head("POST /cgi-bin/keep?" + run, "Transfer-Encoding: chunked") + "9000\r\n" + part)) {
            try (Talk talk = new Talk(port)) {
                talk.send(request).socket.shutdownOutput();
                assertThat(talk.rest()).doesNotStartWith("HTTP/1.1 200");
            }
        }
        client.post("/cgi-bin/keep?" + run, "whole").ok();
        assertThat(GANGWAY.site().read(run + ".kept")).isEqualTo("whole");
    }

    @Test
    void aLargeResponseArrivesWhole() {
        assertThat(client.get("/cgi-bin/zeros", "X-Size: 12000001").bytes()).isEqualTo(new byte[12_000_001]);
    }

    @Test
    void outputArrivesAsItIsWritten() throws IOException {
        String run = Scripts.run();
        try (Talk talk = new Talk(port)) {
            talk.ask("GET /cgi-bin/slow?" + run).until("first\n");
            Scripts.release(GANGWAY, run);
            assertThat(talk.until("\r\n0\r\n\r\n")).contains("second\n");
        }
    }

    /** Both fail together, since Apache takes five seconds to close each connection. */
    @Test
    void aResponseThatFailsNeverLooksWhole() throws IOException {
        try (Talk dies = new Talk(port);
                Talk tooShort = new Talk(port)) {
            failAfterItsFirstLine(dies, "dies");
            failAfterItsFirstLine(tooShort, "short");
            assertThatThrownBy(dies::reply).isInstanceOfAny(EOFException.class, SocketException.class);
            assertThatThrownBy(tooShort::reply).isInstanceOfAny(EOFException.class, SocketException.class);
        }
    }

    private static void failAfterItsFirstLine(Talk talk, String program) throws IOException {
        String run = Scripts.run();
        talk.in.mark(1 << 16);
        talk.ask("GET /cgi-bin/" + program + "?" + run).until("first\n");
        Scripts.release(GANGWAY, run);
        talk.in.reset();
    }

    /** Apache learns that a visitor has left only by writing. */
    @Test
    void aVisitorWhoLeavesEndsTheProgram() throws IOException {
        String run = Scripts.run();
        long pid;
        try (Talk talk = new Talk(port)) {
            talk.ask("GET /cgi-bin/" + (way.name().startsWith("APACHE") ? "ticks?" : "silent?") + run);
            pid = Scripts.awaitPid(GANGWAY, run);
        }
        Scripts.awaitEnd(pid);
    }

    @Test
    void aVisitorWhoHasTheWholeResponseLetsTheProgramFinish() {
        String run = Scripts.run();
        assertThat(client.get("/cgi-bin/tidy?" + run).ok()).isEqualTo("ok\n");
        client.get("/files/a.txt").ok();
        Scripts.release(GANGWAY, run);
        Scripts.awaitPid(GANGWAY, run);
    }

    @Test
    void theAccessLogIsInTheCombinedFormat() {
        String run = Scripts.run();
        client.get("/files/a.txt?" + run, "Referer: http://example.org/", "User-Agent: say \"hi\"")
                .ok();
        String line = "(?m)^127\\.0\\.0\\.1 - - \\[\\d\\d/\\w{3}/\\d{4}(:\\d\\d){3} [+-]\\d{4}] "
                + Pattern.quote(
                        "\"GET /files/a.txt?" + run + " HTTP/1.1\" 200 5 \"http://example.org/\" \"say \\x22hi\\x22\"")
                + "$";
        Patience.eventually(() -> assertThat(GANGWAY.server().out()).containsPattern(line));
    }

    private Reply say(String output) {
        return client.get("/cgi-bin/say", "X-Say: " + output);
    }
}
