package dev.gangway.confined;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Confined programs, under the filter on system calls that the shipped systemd unit sets. */
class SandboxTest {
    private static final Path FILES = Path.of("src/test/resources/confined").toAbsolutePath();
    private static final String TEXT = "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'\n";
    private static final List<String> WORK = List.of(
            "read-own-folder",
            "read-listed",
            "write-listed",
            "write-tmpdir",
            "run-a-pipeline",
            "signal-itself",
            "socket-pair");

    private static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0, ajp = 0, fastcgi = ["127.0.0.1:0", "unix:fcgi.sock"] }
                    ajp = { secret = "secret" }
                    cgi = { sandbox = true, interpreters = { py = "/usr/bin/python3" } }
                    route = [
                      { path = "/free", cgi = "bin", sandbox = false },
                      { path = "/listed", cgi = "bin", sandbox = { read = ["notes"], write = ["data"] } },
                      { path = "/all", cgi = "bin", sandbox = { read = ["/"], write = ["data"] } },
                      { path = "/site", cgi = "bin", sandbox = { write = ["."] } },
                      { path = "/online", cgi = "bin", sandbox = { read = ["notes"], write = ["data"], network = true } },
                      { path = "/warm", cgi = "bin", sandbox = { read = ["notes"], write = ["data"] }, warm = true },
                      { path = "/bare", cgi = "bin" },
                      { path = "/wide", page = "wide" },
                      { path = "/plain", page = "plain" },
                    ]
                    """)
            .with("gangway.toml~", "an editor's copy")
            .with("notes/note", "note")
            .with("data/kept", "kept")
            .with("deploy/.keep", "")
            .with("bin/peek", TEXT + "cat ../notes/note")
            .with(
                    "bin/litter",
                    TEXT
                            + """
                    cd "$TMPDIR"; pwd; ln -s "$OLDPWD/../data" link
                    mkdir -p $(seq -s/ 300) locked/in; touch "$(printf 'locked/in/\\377')"
                    perl -e 'open my $folder, "<", "locked"; chmod 0, $folder'
                    (until [ -e "$OLDPWD/go" ]; do sleep 0.05; done) >/dev/null 2>&1 &
                    """)
            .with("portholes/plain.cgi", TEXT + "cat ../gangway.toml || echo denied")
            .with(
                    "portholes/wide",
                    """
                    #!/usr/bin/env python3
                    import os
                    from porthole import serve
                    serve(lambda _, response: response.html(os.popen("cat ../gangway.toml || echo denied").read()))
                    """);

    @BeforeAll
    static void start() throws IOException {
        GANGWAY.with("bin/probe.py", Files.readString(FILES.resolve("probe.py")));
        Files.createSymbolicLink(GANGWAY.site().resolve("to-state"), Path.of("state"));
        GANGWAY.start(SystemdFilter.gangway(
                SystemdFilter.shipped(), "serve", GANGWAY.site().path()));
    }

    @AfterAll
    static void stop() {
        GANGWAY.close();
    }

    @Test
    void withNoSandboxEveryWayIsOpen() {
        assertThat(probe("/free"))
                .allMatch(line -> line.endsWith(" open") || line.startsWith("maybe-"))
                .hasSizeGreaterThan(30);
        // It has touched the settings, and that edit would otherwise end the next test's warm interpreter.
        GANGWAY.awaitLog("the edit was applied");
    }

    @ParameterizedTest
    @CsvSource({"/listed,", "/all,", "/site,write-own-folder", "/online,tcp-http"})
    void aConfinedProgramDoesItsWorkAndCannotReachTheDaemon(String route, String also) {
        assertThat(probe(route).stream().filter(line -> line.endsWith(" open")).map(line -> line.replace(" open", "")))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.concat(WORK.stream(), Stream.ofNullable(also)).toList());
    }

    @Test
    void aWarmProgramIsConfinedAsAColdOneIs() {
        List<String> cold = probe("/warm");
        GANGWAY.awaitLog("bin/probe.py: it is warm");

        assertThat(probe("/warm")).isEqualTo(cold).isEqualTo(probe("/listed"));
        assertThat(new Operator(GANGWAY).metric("gangway_processes_warm_launches_total{start=\"warm\"}"))
                .isOne();
    }

    @Test
    void withNowhereToWriteNoModeCanBeChanged() {
        GANGWAY.with(
                "bin/mode", TEXT + "perl -e 'open my $own, q(<), q(peek); print chmod(0777, $own) ? q(changed) : $!'");
        assertThat(GANGWAY.get("/bare/mode").ok()).isEqualTo("Operation not permitted");
    }

    @Test
    void whatIsNotListedIsDeniedAndTheLogSaysWhy() {
        assertThat(GANGWAY.get("/listed/peek").ok()).isEqualTo("note");
        assertThat(GANGWAY.get("/bare/peek").ok()).isEmpty();
        GANGWAY.awaitLog("bin/peek", "perhaps by its sandbox");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/wide", "/plain"})
    void portholesAreConfinedToo(String page) {
        assertThat(GANGWAY.get(page).ok()).contains("denied").doesNotContain("secret");
    }

    @Test
    void itsTmpdirGoesWithItsLastJobWhateverIsInIt() {
        Path one = Path.of(GANGWAY.get("/bare/litter").ok().strip());
        Path other = Path.of(GANGWAY.get("/bare/litter").ok().strip());
        assertThat(one).isNotEqualTo(other).isNotEmptyDirectory();

        GANGWAY.with("bin/go", "");

        Patience.eventually(() -> assertThat(List.of(one, other)).noneMatch(Files::exists));
        assertThat(GANGWAY.site().read("data/kept")).isEqualTo("kept");
        assertThat(GANGWAY.log()).doesNotContain("cannot be removed");
    }

    @Test
    void aSiteIsRefusedWhereTheSandboxCannotBeEnforced() {
        Run check = Run.of(
                SystemdFilter.gangway("@system-service", "check", GANGWAY.site().path()));

        assertThat(check.status()).isNotZero();
        assertThat(check.out() + check.err()).contains("gangway.toml:3", "the sandbox cannot be enforced", "landlock_");
    }

    @Test
    void theDemoRunsThereAllTheSameAndSaysSo() {
        try (Gangway demo = new Gangway("").start(SystemdFilter.gangway("@system-service", "demo", "--any-ports"))) {
            assertThat(demo.get("/notices").ok()).contains("Notices to mariners");
            assertThat(demo.log()).contains("runs without its sandbox");
        }
    }

    @Test
    void mistakesAreNamed() {
        try (Folder site = new Folder().write("gangway.toml", "cgi = { sandbox = { write = [\"state/mine\"] } }")) {
            Run check = Run.gangway("check", site.path());

            assertThat(check.status()).isNotZero();
            assertThat(check.out() + check.err()).contains("state/mine, which no confined program may reach");
        }
    }

    private static List<String> probe(String route) {
        String threads = Run.of("ls", "/proc/" + GANGWAY.server().process().pid() + "/task")
                .out()
                .replace('\n', '+');
        String ports = Stream.of("http", "admin", "ajp", "fastcgi")
                .map(listener -> "&" + listener + "=" + GANGWAY.port(listener))
                .collect(joining());
        return GANGWAY.get(route + "/probe.py?threads=" + threads + ports)
                .ok()
                .lines()
                .toList();
    }
}
