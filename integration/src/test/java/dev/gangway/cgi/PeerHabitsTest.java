package dev.gangway.cgi;

import static dev.gangway.cgi.Scripts.TEXT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.cgi.CgiServers.Way;
import dev.gangway.testing.Apache;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What programs rely on under fcgiwrap or Apache, beyond how their output is read. */
class PeerHabitsTest {
    private static final String DATE = "Mon, 01 Jan 2024 00:00:00 GMT";
    private static final String AWAIT_GO = "until [ -e \"$0.go\" ]; do sleep 0.02; done\n";

    @RegisterExtension
    static final CgiServers SERVERS = new CgiServers();

    private final Folder site = SERVERS.site;

    static Stream<Way> ours() {
        return Stream.of(Way.WRAP, Way.SERVE_BEHIND_NGINX, Way.SERVE);
    }

    @ParameterizedTest
    @MethodSource("ours")
    void outputThroughTeeIsWholeEveryTime(Way way) {
        site.write("bin/tee", "#!/bin/bash\nexec > >(tee /dev/null)\nprintf 'A: 1\\n\\n'; printf whole");

        assertThat(Stream.generate(() -> SERVERS.client(way).get("/bin/tee").ok())
                        .limit(100))
                .containsOnly("whole");
    }

    @ParameterizedTest
    @MethodSource("ours")
    void jobLivesAndItsStderrIsLogged(Way way) {
        String name = "bin/job-" + way;
        site.write(name, TEXT + "(" + AWAIT_GO + "echo note >&2; echo done >$0.out) >/dev/null &");

        SERVERS.client(way).get("/" + name).ok();
        site.write(name + ".go", "");

        awaitText(name + ".out", "done\n");
        Patience.eventually(() -> assertThat(SERVERS.log(way)).contains(name + ": note"));
    }

    @Test
    void jobThatHoldsStdoutIsLogged() {
        site.write("bin/holds", TEXT + "printf started; sleep 600 &");

        assertThat(SERVERS.serve.get("/bin/holds").ok()).isEqualTo("started");
        SERVERS.serve.awaitLog("bin/holds: ", "a background job holds stdout");
    }

    @ParameterizedTest
    @EnumSource(names = {"FCGIWRAP", "WRAP", "SERVE_BEHIND_NGINX"})
    void repeatedParameterReachesTheProgramTwice(Way way) {
        site.write("bin/sso.sh", TEXT + "printf %s \"$REMOTE_USER\"");
        site.write("bin/sso.pl", "#!/usr/bin/perl\nprint qq(A: 1\\n\\n), $ENV{REMOTE_USER};");
        String typed = "Authorization: Basic dHlwZWQ6eA==";

        assertThat(SERVERS.client(way).get("/bin/sso.sh", typed).ok()).isEqualTo("sso");
        assertThat(SERVERS.client(way).get("/bin/sso.sh").ok()).isEqualTo("sso");
        assertThat(SERVERS.client(way).get("/bin/sso.pl", typed).ok()).isEqualTo("typed");
        if (way != Way.FCGIWRAP) {
            Patience.eventually(() -> assertThat(SERVERS.log(way)).containsOnlyOnce("parameter REMOTE_USER"));
        }
    }

    @Test
    void wrapRunsAFileThroughItsInterpreter() {
        site.write("bin/sso.php", "<?php echo $_SERVER['REMOTE_USER'];")
                .write("bin/page.php", "<?php echo $_SERVER['PATH_INFO'];");

        assertThat(SERVERS.client(Way.WRAP).get("/bin/page.php/a").ok()).isEqualTo("/a");
        assertThat(SERVERS.client(Way.WRAP)
                        .get("/bin/sso.php", "Authorization: Basic dHlwZWQ6eA==")
                        .ok())
                .isEqualTo("sso");
    }

    static Stream<Arguments> departures() {
        return ours().flatMap(way -> Stream.of(
                Arguments.of(way, "silent", "#!/bin/sh\n", 10),
                Arguments.of(way, "spooled", TEXT + "echo begun\n", 3_000_000)));
    }

    @ParameterizedTest
    @MethodSource("departures")
    void postFinishesThoughItsVisitorLeaves(Way way, String kind, String opening, int size) throws IOException {
        String name = "bin/post-" + kind + "-" + way;
        site.write(name, opening + "echo $$ >$0.pid\n" + AWAIT_GO + "seq 500000 && wc -c >$0.out");

        leave(way, "POST", "/" + name, name, size);

        awaitText(name + ".out", size + "\n");
    }

    @Test
    void onDisconnectOverrulesTheMethod() throws IOException {
        site.write("bin/kept", "#!/bin/sh\necho $$ >$0.pid\n" + AWAIT_GO + "echo done >$0.out");
        site.write("bin/ended", "#!/bin/sh\necho $$ >$0.pid; exec sleep 600");

        leave(Way.SERVE, "GET", "/finish/kept", "bin/kept", 0);
        long ended = leave(Way.SERVE, "POST", "/end/ended", "bin/ended", 1);

        awaitText("bin/kept.out", "done\n");
        Scripts.awaitEnd(ended);
        assertThat(SERVERS.serve.log()).doesNotContain("bin/ended: still running");
    }

    /** Leaves once the program runs, lets it go on after the server has answered another request, and returns its pid. */
    private long leave(Way way, String method, String target, String program, int size) throws IOException {
        long pid;
        try (Socket socket = send(way, method, target, size)) {
            pid = Scripts.pid(site, program + ".pid");
            socket.setSoLinger(true, 0);
        }
        SERVERS.client(way).get("/bin/ready").ok();
        site.write(program + ".go", "");
        return pid;
    }

    /** Sends a request with a body of {@code size} bytes, and leaves the answer unread. */
    private static Socket send(Way way, String method, String target, int size) throws IOException {
        Socket socket = SERVERS.client(way).connect();
        String head = method + " " + target + " HTTP/1.1\r\nHost: test\r\nContent-Length: " + size + "\r\n\r\n";
        socket.getOutputStream().write(Arrays.copyOf(head.getBytes(ISO_8859_1), head.length() + size));
        return socket;
    }

    @ParameterizedTest
    @EnumSource(names = {"FCGIWRAP", "WRAP", "SERVE_BEHIND_NGINX"})
    void frontEndSendsTheFileInPlaceOfTheBody(Way way) {
        site.write("bin/accel", "#!/bin/sh\nprintf 'X-Accel-Redirect: /files/a.txt\\nContent-Length: 7\\n\\n'");

        assertThat(SERVERS.client(way).get("/bin/accel").ok()).isEqualTo("a file\n");
    }

    @Test
    void mistakeThatIsOverlookedIsLoggedOnce() {
        site.write("bin/counts-letters", "#!/bin/sh\nprintf 'Content-Length: 3\\n\\ncaf\u00e9'");

        assertThat(SERVERS.serve.get("/bin/counts-letters").ok()).isEqualTo("caf");
        SERVERS.serve.get("/bin/counts-letters").ok();

        Patience.eventually(() ->
                assertThat(SERVERS.serve.log()).containsOnlyOnce("counts-letters: it sent more than the 3 bytes"));
    }

    @Test
    void programGoesOnOnceTheFrontEndHasTakenOver() {
        site.write(
                "bin/counts",
                "#!/bin/sh\nprintf 'X-Accel-Redirect: /files/a.txt\\n\\n'\n" + AWAIT_GO + "echo 1 >$0.out");

        assertThat(SERVERS.client(Way.WRAP).get("/bin/counts").ok()).isEqualTo("a file\n");
        site.write("bin/counts.go", "");

        awaitText("bin/counts.out", "1\n");
    }

    @Test
    void apacheObeysXSendfileAndPassesAnEscapedSlash() {
        site.write("bin/env", Scripts.ENV)
                .write(
                        "bin/sendfile",
                        "#!/bin/sh\nprintf 'X-Sendfile: %s\\nContent-Length: 7\\n\\n'"
                                .formatted(site.resolve("files/a.txt")));
        String xsendfile = "LoadModule xsendfile_module /usr/lib/apache2/modules/mod_xsendfile.so\nXSendFile On\n"
                + "XSendFilePath " + site.resolve("files") + "\n";
        try (Apache apache = Apache.with(port -> xsendfile
                + Run.gangway(
                                "front",
                                "apache",
                                site.path(),
                                "--listen=127.0.0.1:" + port,
                                "--to=" + SERVERS.serve.address("fastcgi"))
                        .succeeds()
                        .out())) {
            assertThat(apache.get("/bin/sendfile").ok()).isEqualTo("a file\n");
            assertThat(Scripts.variables(apache.get("/bin/env/a%2Fb%2541"))).containsEntry("PATH_INFO", "/a/b%41");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"FPM", "GENERIC"})
    void wrapFindsTheProgramInTheNameThatProxyPassMakes(String type) throws IOException {
        site.write("bin/an env", Scripts.ENV);
        Files.setPosixFilePermissions(site.resolve("wrap.socket"), PosixFilePermissions.fromString("rw-rw-rw-"));
        try (Apache apache = new Apache("ProxyFCGIBackendType %s\nProxyPass /cgi/ %s|fcgi://localhost%s/"
                .formatted(type, SERVERS.socket("wrap"), site.resolve("bin")))) {
            assertThat(Scripts.variables(apache.get("/cgi/an%20env/x%20y/%2541?q=1")))
                    .containsEntry("SCRIPT_NAME", "/cgi/an env")
                    .containsEntry("PATH_INFO", "/x y/%41")
                    .containsEntry("SCRIPT_FILENAME", site.resolve("bin/an env").toString());
            assertThat(apache.get("/cgi/%252e%252e/bin/ready").status()).isEqualTo(404);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Last-Modified: " + DATE + " | If-Modified-Since: " + DATE + " | 304",
                "Last-Modified: Mon Jan  1 00:00:00 2024 | If-Modified-Since: " + DATE + " | 304",
                "Last-Modified: Sunday, 31-Dec-23 00:00:00 GMT | If-Modified-Since: " + DATE + " | 304",
                "Last-Modified: Mon, 01 Jan 2024 00:00:01 GMT | If-Modified-Since: " + DATE + " | 200",
                "Last-Modified: soon | If-Modified-Since: " + DATE + " | 200",
                "Last-Modified: " + DATE + " | If-None-Match: \"a\" | 200",
                "ETag: W/\"a\" | If-None-Match: \"b\", \"a\" | 304",
                "ETag: 1 | If-None-Match: \"123\" | 200"
            })
    void answersAConditionAsApacheDoes(String validator, String condition, int status) {
        site.write("bin/dated", "#!/bin/sh\nprintf 'Set-Cookie: a=1\\n" + validator + "\\n\\nbody'");

        for (Way way : List.of(Way.MOD_CGID, Way.SERVE)) {
            Reply reply = SERVERS.client(way).get("/bin/dated", condition);
            assertThat(reply.status()).as("%s", way).isEqualTo(status);
            assertThat(reply.header("Set-Cookie")).isEqualTo("a=1");
        }
        assertThat(SERVERS.client(Way.SERVE).post("/bin/dated", "", condition).ok())
                .isEqualTo("body");
        assertThat(SERVERS.client(Way.WRAP).get("/bin/dated", condition).ok()).isEqualTo("body");
    }

    private void awaitText(String file, String text) {
        Patience.eventually(() -> assertThat(site.read(file)).isEqualTo(text));
    }
}
