package dev.gangway.cgi;

import static dev.gangway.cgi.Scripts.ENV;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code gangway wrap} behind nginx, started as the manual says. */
class WrapTest {
    private static final Manual MANUAL = new Manual("reference/wrap.md");
    private static final String TOP = "gangway wrap";

    private final Folder folder =
            new Folder().write("cgi-bin/env", ENV).write("cgi-bin/other", ENV).write("more/env", ENV);
    private final Path socket = folder.resolve("fcgiwrap.socket");

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void programSeesWhatItSawUnderFcgiwrap() {
        String locations = local(MANUAL.block(TOP, "nginx"))
                + local(
                        """
                        location /more/ {
                            root /usr/lib;
                            include /etc/nginx/fastcgi_params;
                            fastcgi_param OWN first;
                            fastcgi_param OWN second;
                            fastcgi_param PATH /usr/bin;
                            fastcgi_param NO_BUFFERING "";
                            fastcgi_param FCGI_CHDIR $http_x_folder if_not_empty;
                            fastcgi_pass unix:/run/fcgiwrap.socket;
                        }
                        """);
        String environment =
                "env -i PATH=\"$PATH\" JAVA_HOME=\"${JAVA_HOME:-}\" OWN=daemon RAW=\"$(printf '\\377')\" HTTP_OLD=x QUERY_STRING=x LC_ALL=POSIX ";
        try (Nginx nginx = new Nginx("", locations)) {
            List<Map<String, String>> before;
            try (Server fcgiwrap = shell(environment + local("/usr/sbin/fcgiwrap -s unix:/run/fcgiwrap.socket"))) {
                fcgiwrap.awaitReady(() -> nginx.get("/cgi-bin/env").status() == 200);
                before = visit(nginx);
                fcgiwrap.kill();
            }
            assertThat(socket).as("the stale socket").exists();

            try (Server wrap = ready(shell(environment + local(MANUAL.block(TOP, "sh"))))) {
                assertThat(visit(nginx)).isEqualTo(before);
                assertThat(before.get(0)).containsEntry("RAW", "\u00ff").containsEntry("LC_ALL", "POSIX");
                assertThat(before.get(1)).containsEntry("PATH_INFO", "/a/b").containsEntry("OWN", "first");

                assertThat(Scripts.variables(nginx.get("/more/env", "X-Folder: /usr")))
                        .containsEntry("cwd", "/usr");
                assertThat(Scripts.variables(nginx.get("/more/env", "X-Folder: -")))
                        .containsEntry("cwd", folder.path().toString());
                assertThat(Scripts.variables(nginx.get("/more/env", "Proxy: x")))
                        .doesNotContainKey("HTTP_PROXY");
                assertThat(nginx.get("/cgi-bin/none").status()).isEqualTo(404);
                assertThat(nginx.get("/cgi-bin/env/a").status()).isEqualTo(404);
                assertThat(wrap.stop()).isZero();
                assertThat(socket).doesNotExist();
            }
        }
    }

    /** The environments of some requests, less the client's port, the id, and what a shell adds. */
    private static List<Map<String, String>> visit(Nginx nginx) {
        return Stream.of(
                        nginx.get("/cgi-bin/env?a+b", "Authorization: Basic eDp5"),
                        nginx.get("/more/env/a/b"),
                        nginx.client().post("/more/env", "a=1"))
                .map(Scripts::variables)
                .map(variables -> {
                    variables.keySet().removeAll(Set.of("REMOTE_PORT", "REQUEST_ID", "SHLVL", "_"));
                    return variables;
                })
                .toList();
    }

    @Test
    void takesDescriptor0FromSpawnFcgi() {
        try (Server wrap = ready(shell(local(MANUAL.block("Under spawn-fcgi", "sh"))));
                Nginx nginx = new Nginx("", local(MANUAL.block(TOP, "nginx")))) {
            assertThat(wrap.out()).contains("fastcgi=unix:" + socket);
            assertThat(wrap.err()).doesNotContain("systemd");
            assertThat(Scripts.variables(nginx.get("/cgi-bin/env"))).containsEntry("SCRIPT_NAME", "/cgi-bin/env");
        }
    }

    @Test
    void isActivatedBySystemd() {
        String command = new Manual("guides/fcgiwrap.md")
                .block("Switch a machine over", "ini")
                .replaceFirst("(?s).*ExecStart=", "");
        String activate = "systemd-socket-activate -E JAVA_HOME=\"${JAVA_HOME:-}\" -l /run/fcgiwrap.socket -l "
                + folder.resolve("second") + " ";
        try (Server wrap = shell(local(activate + command.replace("$DAEMON_OPTS", "-f -c 1 -s unix:unused")));
                Nginx nginx = new Nginx("", local(MANUAL.block(TOP, "nginx")))) {
            wrap.awaitReady(() -> Files.exists(socket));

            Patience.eventually(() -> assertThat(Scripts.variables(nginx.get("/cgi-bin/env")))
                    .doesNotContainKeys("LISTEN_PID", "LISTEN_FDS", "LC_ALL"));
            assertThat(folder.resolve("unused")).doesNotExist();
            assertThat(wrap.err()).contains("systemd passed 2 sockets, but only the first is served");
        }
    }

    @Test
    void takesTurnsAndSendsStderrToTheFrontEnd() throws IOException {
        folder.write(
                "cgi-bin/turn",
                "#!/bin/sh\necho in >>turns; sleep 0.2; echo grumble >&2; echo out >>turns\n" + Scripts.TEXT);
        try (Server wrap = ready(shell(local("gangway wrap -f -c 1 -s unix:/run/fcgiwrap.socket")));
                Nginx nginx = new Nginx("", local(MANUAL.block(TOP, "nginx")));
                Socket first = Scripts.ask(nginx.client(), "/cgi-bin/turn")) {
            nginx.get("/cgi-bin/turn").ok();
            Reply.read(first.getInputStream(), false).ok();

            assertThat(folder.read("cgi-bin/turns")).isEqualTo("in\nout\nin\nout\n");
            Patience.eventually(() -> assertThat(nginx.log()).contains("FastCGI sent in stderr: \"grumble"));
            assertThat(wrap.err()).doesNotContain("grumble");
        }
    }

    @Test
    void onDisconnectLetsEvenAGetFinish() throws IOException {
        folder.write("cgi-bin/work", "#!/bin/sh\necho $$ >pid; until [ -e go ]; do sleep 0.02; done; echo done >out");
        try (Server wrap = ready(shell(local("gangway wrap --on-disconnect finish -s unix:/run/fcgiwrap.socket")));
                Nginx nginx = new Nginx("", local(MANUAL.block(TOP, "nginx")))) {
            Socket visitor = Scripts.ask(nginx.client(), "/cgi-bin/work");
            Scripts.pid(folder, "cgi-bin/pid");
            visitor.close();
            nginx.get("/cgi-bin/env").ok();
            folder.write("cgi-bin/go", "");

            Patience.eventually(
                    () -> assertThat(folder.read("cgi-bin/out")).as(wrap.err()).isEqualTo("done\n"));
        }
    }

    @Test
    void onTcpRunsOnlyWhatItIsTold() {
        folder.write("more/hang", "#!/bin/sh\necho grumble >&2; sleep 600");
        int port = Server.freePort();
        String location = local(MANUAL.block(TOP, "nginx"))
                .replace("/cgi-bin/", "/")
                .replace("unix:" + socket, "127.0.0.1:" + port);
        try (Server wrap = ready(shell(
                        local("gangway wrap -s tcp:127.0.0.1:" + port + " -p cgi-bin/env --root more --timeout 1s")));
                Nginx nginx = new Nginx("", location)) {
            Patience.eventually(() -> nginx.get("/cgi-bin/env").ok());
            Patience.eventually(() -> nginx.get("/more/env").ok());
            assertThat(nginx.get("/cgi-bin/other").status()).isEqualTo(403);
            Patience.eventually(() -> {
                assertThat(nginx.get("/more/hang").status()).isEqualTo(504);
                assertThat(wrap.err()).contains("cgi-bin/other: not among the programs", "more/hang: grumble");
            });
        }
    }

    @Test
    void behindApachesSetHandlerProgramsGetPathsAndNotUrls() {
        int port = Server.freePort();
        String directives = "DocumentRoot %s\nSetHandler proxy:fcgi://127.0.0.1:%d".formatted(folder.path(), port);
        try (Server wrap = ready(shell(local("gangway wrap -s tcp:127.0.0.1:" + port + " --root cgi-bin")));
                Apache apache = new Apache(directives)) {
            assertThat(Scripts.variables(apache.get("/cgi-bin/env/more")))
                    .as(wrap.err())
                    .containsEntry(
                            "SCRIPT_FILENAME", folder.resolve("cgi-bin/env").toString())
                    .containsEntry("PATH_INFO", "/more")
                    .containsEntry("PATH_TRANSLATED", folder.resolve("more").toString())
                    .allSatisfy((name, value) -> assertThat(value).as(name).doesNotContain("proxy:"));
        }
    }

    @Test
    void unboundedItTakesNoNameMadeFromAUrl() {
        String location =
                local(MANUAL.block(TOP, "nginx")).replace("$document_root", "proxy:fcgi://localhost$document_root");
        try (Server wrap = ready(shell(local(MANUAL.block(TOP, "sh"))));
                Nginx nginx = new Nginx("", location)) {
            assertThat(nginx.get("/cgi-bin/env").status()).isEqualTo(403);
            Patience.eventually(() -> assertThat(wrap.err()).contains("give -p or --root"));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gangway wrap | 1 | there is no socket to listen on",
                "gangway wrap -s tcp:127.0.0.1:0 | 1 | say which may run with -p or --root",
                "gangway wrap -s tcp6:[::1]:0 | 1 | say which may run with -p or --root",
                "spawn-fcgi -n -a 127.0.0.1 -p PORT -- gangway wrap | 1 | say which may run with -p or --root",
                "gangway wrap -s 9000 | 2 | write unix:PATH, tcp:IPV4:PORT or tcp6:[IPV6]:PORT",
                "gangway wrap -s unix:s --root none | 1 | --root none is not a folder",
                "gangway wrap -s unix:s --interpreter php=none | 1 | --interpreter php=none names no program",
                "gangway wrap -s unix:s --warm-allow stdin | 2 | --warm-allow stdin is not one of its choices",
                "gangway wrap -s unix:s --on-disconnect stay | 2 | write finish or end",
                "gangway wrap -s unix:s -c 0 | 2 | -c must be 1 or more"
            })
    void refusesToStart(String line, int status, String why) {
        Run run = Run.of(command(local(line.replace("PORT", Integer.toString(Server.freePort())))));

        assertThat(run.status()).isEqualTo(status);
        assertThat(run.err()).contains(why);
    }

    /** The manual's text with this test's paths in it. */
    private String local(String text) {
        return text.replace("/usr/lib", folder.path().toString())
                .replace("/run/fcgiwrap.socket", socket.toString())
                .replaceAll("(/usr/bin/)?gangway wrap", Matcher.quoteReplacement(Checkout.GANGWAY + " wrap"));
    }

    private ProcessBuilder command(String line) {
        return Server.gangwayCommand()
                .command("sh", "-fc", "exec " + line)
                .directory(folder.path().toFile());
    }

    private Server shell(String line) {
        return new Server(command(line));
    }

    private static Server ready(Server wrap) {
        return wrap.awaitReady(() -> wrap.out().contains("gangway ready"));
    }
}
