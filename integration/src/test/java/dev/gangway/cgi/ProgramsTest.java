package dev.gangway.cgi;

import static dev.gangway.cgi.Scripts.ENV;
import static dev.gangway.cgi.Scripts.TEXT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** CGI programs under a site's routes and roots. */
class ProgramsTest {
    private static final String WAIT_FOR_GO = "until [ -e \"$0.go\" ]; do sleep 0.02; done\n";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, fastcgi = 0 }
                    cgi = { roots = ["named"] }
                    route = [
                      { path = "/bin", cgi = "bin" },
                      { path = "/hasty", cgi = "bin", timeout = "3s" },
                      { path = "/one", cgi = "bin/env", pass-authorization = true, env = { PATH = "/usr/bin", A = "é" } },
                      { path = "/files", files = "files" },
                    ]
                    """)
            .with("bin/env", ENV)
            .with("named/env", ENV)
            .with("bin/to", "#!/bin/sh\nprintf 'Location: %s\\n\\n' \"$QUERY_STRING\"")
            .with("files/a.txt", "a file");

    private final Folder site = GANGWAY.site();

    @Test
    void givesTheMetavariablesAndNothingElse() {
        Map<String, String> variables = Scripts.variables(GANGWAY.get(
                "/bin/env/files/%ff%20x?a+b%3B",
                "X-Raw: \u00fe", "Proxy: http://127.0.0.1:1", "Authorization: Basic eDp5", "Proxy-Authorization: x"));

        assertThat(variables)
                .containsAllEntriesOf(Map.of(
                        "GATEWAY_INTERFACE", "CGI/1.1",
                        "SCRIPT_NAME", "/bin/env",
                        "SCRIPT_FILENAME", site.resolve("bin/env").toString(),
                        "PATH_INFO", "/files/\u00ff x",
                        "PATH_TRANSLATED", site.resolve("files") + "/\u00ff x",
                        "QUERY_STRING", "a+b%3B",
                        "REMOTE_HOST", "127.0.0.1",
                        "HTTP_X_RAW", "\u00fe",
                        "cwd", site.resolve("bin").toString(),
                        "args", "a|b\\;"))
                .containsEntry("PATH", "/usr/local/bin:/usr/bin:/bin")
                .containsKeys("SERVER_NAME", "SERVER_PORT", "SERVER_PROTOCOL", "SERVER_SOFTWARE", "REQUEST_METHOD")
                .doesNotContainKeys(
                        "HTTP_PROXY",
                        "HTTP_AUTHORIZATION",
                        "HTTP_PROXY_AUTHORIZATION",
                        "CONTENT_LENGTH",
                        "LC_ALL",
                        "HOME",
                        "GANGWAY_JAVA_OPTS");
    }

    @Test
    void routeToOneProgramHasItsOwnSettings() {
        assertThat(Scripts.variables(GANGWAY.client().post("/one/x?word", "a=1", "Authorization: Basic eDp5")))
                .containsAllEntriesOf(Map.of(
                        "SCRIPT_NAME", "/one",
                        "PATH_INFO", "/x",
                        "CONTENT_LENGTH", "3",
                        "HTTP_AUTHORIZATION", "Basic eDp5",
                        "PATH", "/usr/bin",
                        "A", "\u00c3\u00a9",
                        "args", ""));
    }

    @Test
    void frontEndNamesOnlyProgramsUnderTheRoots() {
        String server =
                """
                root %s;
                include /etc/nginx/fastcgi_params;
                fastcgi_param SCRIPT_FILENAME $document_root$http_x_name;
                fastcgi_param LD_LIBRARY_PATH /x;
                fastcgi_param PATH /x;
                location / { fastcgi_pass %s; }
                """
                        .formatted(site.path(), GANGWAY.address("fastcgi"));
        try (Nginx nginx = new Nginx("", server)) {
            assertThat(Scripts.variables(nginx.get("/x/env/more", "X-Name: /named/env/more")))
                    .containsEntry("SCRIPT_NAME", "/x/env")
                    .containsEntry("PATH_INFO", "/more")
                    .containsEntry("PATH_TRANSLATED", site.path() + "/more")
                    .containsEntry("PATH", "/usr/local/bin:/usr/bin:/bin")
                    .doesNotContainKeys("LD_LIBRARY_PATH", "CONTENT_LENGTH", "CONTENT_TYPE");
            assertThat(nginx.get("/x", "X-Name: /named/../bin/env").status()).isEqualTo(404);

            site.write("named/to", "#!/bin/sh\nprintf 'Location: /files/a.txt\\n\\n'");
            assertThat(nginx.get("/x", "X-Name: /named/to").ok()).isEqualTo("a file");
        }
    }

    @Test
    void checkWarnsOfAnInterpreterThatIsMissing() {
        try (Folder other =
                new Folder().write("gangway.toml", "cgi.interpreters = { php = '/no/php-cgi', sh = '/bin/sh' }")) {
            Run check = Run.gangway("check", other.path());

            assertThat(check.out() + check.err())
                    .contains("names /no/php-cgi, which is not there")
                    .doesNotContain("/bin/sh");
        }
    }

    @Test
    void followsALocalRedirectWithAGet() {
        assertThat(Scripts.variables(GANGWAY.client().post("/bin/to?/bin/env/x?b=2", "a=1")))
                .containsEntry("REQUEST_METHOD", "GET")
                .containsEntry("PATH_INFO", "/x")
                .containsEntry("QUERY_STRING", "b=2")
                .containsEntry("REDIRECT_URL", "/bin/to")
                .doesNotContainKeys("CONTENT_LENGTH", "CONTENT_TYPE");
    }

    @Test
    void boundsLocalRedirects() {
        assertThat(GANGWAY.get("/bin/to?".repeat(10) + "/files/a.txt").ok()).isEqualTo("a file");
        assertThat(GANGWAY.get("/bin/to?".repeat(11) + "/files/a.txt").status()).isEqualTo(502);
        GANGWAY.awaitLog("bin/to: more than 10 local redirects");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/no/route", "http://example.org/"})
    void sendsOtherRedirectsToTheClient(String location) {
        Reply reply = GANGWAY.get("/bin/to?" + location);

        assertThat(reply.status()).isEqualTo(302);
        assertThat(reply.header("Location")).isEqualTo(location);
    }

    @Test
    void nphProgramGivesItsOwnStatusLine() {
        site.write(
                "bin/nph-own",
                "#!/bin/sh\nprintf 'HTTP/1.0 201 Made\\r\\nLocation: /files/a.txt\\r\\nA: 1\\r\\nA: 2\\r\\n\\r\\nown'");

        Reply reply = GANGWAY.get("/bin/nph-own");

        assertThat(reply.statusLine()).isEqualTo("HTTP/1.1 201 Made");
        assertThat(reply.headers("A")).containsExactly("1", "2");
        assertThat(reply.text()).isEqualTo("own");
    }

    @Test
    void headKeepsTheDeclaredLength() {
        site.write("bin/head", "#!/bin/sh\nprintf 'Content-Length: 1234\\n\\n'");

        assertThat(GANGWAY.client().send("HEAD", "/bin/head", null).header("Content-Length"))
                .isEqualTo("1234");
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("plain", "echo", 403, "not executable; run chmod +x"),
                Arguments.of("crlf", "#!/bin/sh\r\n", 502, "its #! line ends in CRLF"),
                Arguments.of("lost", "#!/no/python\n", 502, "its interpreter /no/python does not exist"),
                Arguments.of("mute", "#!/bin/sh\nexit 3", 502, "printed nothing"),
                Arguments.of("bare", "#!/bin/sh\necho '<html>'", 502, "\"<html>\" is not a header"),
                Arguments.of("half", "#!/bin/sh\necho 'A: 1'", 502, "before the end of its headers"),
                Arguments.of("endless", "#!/bin/sh\nyes 'A: 1'", 502, "raise limits.response-head"),
                Arguments.of("climb", "#!/bin/sh\nprintf 'Location: /../x\\n\\n'", 502, "climbs above the root"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void logsTheProgramAndTheCause(String name, String text, int status, String why) {
        site.write("bin/" + name, text);

        assertThat(GANGWAY.get("/bin/" + name).status()).isEqualTo(status);
        GANGWAY.awaitLog(status + ": bin/" + name + ": ", why);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/bin/none",
                "/bin/../named/env",
                "/bin/%2e%2e/named/env",
                "/bin/..%2fnamed/env",
                "/bin/%252e%252e/named/env"
            })
    void runsNothingOutsideTheRoute(String target) {
        assertThat(GANGWAY.get(target).status()).isIn(400, 404);
    }

    @Test
    void programMayAnswerBeforeItReadsOrNeverRead() {
        byte[] body = Scripts.noise(3_000_000);
        site.write("bin/echo", TEXT + "head -c 500000 /dev/zero; cat");
        site.write("bin/deaf", TEXT + "printf deaf");
        site.write(
                "bin/late",
                "#!/bin/sh\nprintf 'Content-Length: 4\\n\\nlate'; sleep 0.2; cat >late.part; mv late.part late.got");

        byte[] echo = GANGWAY.client().send("POST", "/bin/echo", body).bytes();

        assertThat(Arrays.copyOfRange(echo, 500_000, echo.length)).isEqualTo(body);
        assertThat(GANGWAY.client().send("POST", "/bin/deaf", body).ok()).isEqualTo("deaf");
        assertThat(GANGWAY.client().send("POST", "/bin/late", body).ok()).isEqualTo("late");
        Patience.eventually(
                () -> assertThat(site.resolve("bin/late.got")).exists().hasBinaryContent(body));
    }

    @Test
    void streamsWhatHasBeenWritten() throws IOException {
        site.write("bin/drip", TEXT + "echo first\n" + WAIT_FOR_GO + "echo second");
        try (Socket socket = Scripts.ask(GANGWAY.client(), "/bin/drip")) {
            BufferedReader lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));

            assertThat(lines.lines().anyMatch("first"::equals)).isTrue();
            site.write("bin/drip.go", "");
            assertThat(lines.lines().anyMatch("second"::equals)).isTrue();
        }
    }

    @Test
    void responseThatBreaksOffIsNotTakenForWhole() {
        site.write("bin/short", "#!/bin/sh\nprintf 'Content-Length: 2000000\\n\\n'; head -c 1000000 /dev/zero");

        assertThatThrownBy(() -> GANGWAY.get("/bin/short")).isInstanceOf(UncheckedIOException.class);
        GANGWAY.awaitLog("bin/short: it sent 1000000 of the 2000000 bytes");
    }

    /** The job holds a lock for as long as it lives. The CGI runner's TimeoutsTest has the rules of the timeout. */
    @Test
    void silenceEndsTheWholeGroup() {
        site.write("bin/hang", "#!/bin/sh\nflock hang.lock sleep 600 & wait");

        assertThat(GANGWAY.get("/hasty/hang").status()).isEqualTo(504);

        GANGWAY.awaitLog("bin/hang: silent for 3s");
        Run.of("flock", site.resolve("bin/hang.lock").toString(), "true").succeeds();
    }

    @ParameterizedTest
    @CsvSource({"silent, wait", "begun, echo A: 1; echo; wait", "flooding, echo A: 1; echo; yes"})
    void clientThatLeavesEndsTheWholeGroup(String name, String rest) throws IOException {
        site.write("bin/" + name, "#!/bin/sh\nsleep 600 & echo $! >$0.pid; " + rest);
        Socket socket = Scripts.ask(GANGWAY.client(), "/bin/" + name);
        long job = Scripts.pid(site, "bin/" + name + ".pid");

        socket.close();

        Scripts.awaitEnd(job);
        assertThat(GANGWAY.log()).doesNotContain("bin/" + name + ": silent for");
    }

    @Test
    void backgroundJobNeitherHoldsTheResponseNorDies() {
        site.write("bin/job", TEXT + "(" + WAIT_FOR_GO + "echo done >job.out) &\nprintf started");

        assertThat(GANGWAY.get("/bin/job").ok()).isEqualTo("started");

        site.write("bin/job.go", "");
        Patience.eventually(() -> assertThat(site.read("bin/job.out")).isEqualTo("done\n"));
    }

    @ParameterizedTest
    @CsvSource({
        "closes, echo A: 1; echo; exec >&-",
        "sized, echo Content-Length: 0; echo",
        "moves, echo Location: /files/a.txt; echo"
    })
    void programMayTidyUpAfterItsResponse(String name, String answer) {
        site.write("bin/" + name, "#!/bin/sh\n" + answer + "\n" + WAIT_FOR_GO + "echo done >$0.out");

        GANGWAY.get("/bin/" + name).ok();

        site.write("bin/" + name + ".go", "");
        Patience.eventually(() -> assertThat(site.read("bin/" + name + ".out")).isEqualTo("done\n"));
    }

    @Test
    void floodOnStderrBlocksNothing() {
        site.write("bin/noisy", "#!/bin/sh\nyes grumble | head -c 10000000 >&2\n" + TEXT + "printf done");

        assertThat(GANGWAY.get("/bin/noisy").ok()).isEqualTo("done");
        GANGWAY.awaitLog("bin/noisy: grumble");
        GANGWAY.awaitLog("bin/noisy: ", "bytes of stderr were dropped");
    }
}
