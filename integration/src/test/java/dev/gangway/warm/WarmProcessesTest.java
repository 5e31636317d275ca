package dev.gangway.warm;

import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for every process holds for a fork: timeouts, slots, limits, the sandbox, the log and the ledger. */
class WarmProcessesTest {
    /** Each runs the code in its X-Do header. */
    private static final String PYTHON =
            """
            #!/usr/bin/python3
            import os, random, sqlite3, sys, time
            print("a warning as it loads", file=sys.stderr)
            import logging
            exec(os.environ.get("HTTP_X_DO", ""))
            print("Content-Type: text/html\\n\\n" + str(globals().get("out")), end="")
            """;

    private static final String PERL =
            """
            #!/usr/bin/perl
            BEGIN { warn "a warning as it loads\\n" }
            eval $ENV{HTTP_X_DO};
            print "Content-Type: text/html\\n\\n$out";
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0 }
                    cgi.warm = true
                    route = [
                      { path = "/free", cgi = "bin" },
                      { path = "/hasty", cgi = "bin", timeout = "2s" },
                      { path = "/single", cgi = "bin", processes = 1 },
                      { path = "/confined", cgi = "bin", cpu = "1s", sandbox = { read = ["granted"] } },
                      { path = "/page", page = "piece" },
                    ]
                    porthole.piece = { program = "bin/python", mode = "cgi", timeout = "1m" }
                    """)
            .with("bin/python", PYTHON)
            .with("bin/perl", PERL)
            .with("granted", "first")
            .with("withheld", "secret");

    private static final WarmSite SITE = new WarmSite(GANGWAY);

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl"})
    void eachRequestHasItsOwnRandomNumbers(String language) {
        String code = language.equals("perl") ? "$out = rand" : "out = random.random()";

        assertThat(Stream.generate(() -> run("/free/" + language, code).ok()).limit(4))
                .doesNotHaveDuplicates();
    }

    @Test
    void theTimeOfTheStartIsTheRequests() {
        String started = "$out = $^T";
        long first = Long.parseLong(run("/free/perl", started).ok());
        eventually(() ->
                assertThat(Long.parseLong(run("/free/perl", started).ok())).isGreaterThan(first));

        SITE.warmUp("/free/python");
        double before = System.currentTimeMillis() / 1000.0;
        String loggingBegan = "r = logging.makeLogRecord({}); out = r.created - r.relativeCreated / 1000";
        assertThat(Double.parseDouble(run("/free/python", loggingBegan).ok())).isGreaterThanOrEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl"})
    void stderrIsLoggedWithWhatWasWrittenDuringLoading(String language) {
        run("/free/" + language, language.equals("perl") ? "warn 'my own'" : "print('my own', file=sys.stderr)")
                .ok();

        String own = GANGWAY.awaitLog("bin/" + language + ": my own");
        assertThat(GANGWAY.log().lines())
                .filteredOn(line ->
                        line.endsWith(language + ": a warning as it loads" + own.substring(own.indexOf(" [id "))))
                .hasSize(1);
    }

    @Test
    void aPortholeIsWarmAndItsExitStatusCounts() {
        SITE.warmUp("/page");
        assertThat(SITE.warm("/page", "X-Do: out = 'piece'").ok()).isEqualTo("piece");

        SITE.warm("/page", "X-Do: print('Content-Type: text/html\\n'); sys.exit(7)");

        GANGWAY.awaitLog("piece", "exited with status 7");
    }

    @Test
    void aScriptThatRewrapsItsStdoutEndsWell() {
        SITE.warmUp("/page");

        Reply reply = SITE.warm(
                "/page", "X-Do: import io; sys.stdout = io.TextIOWrapper(sys.stdout.detach()); out = 'piece'");

        assertThat(reply.ok()).isEqualTo("piece");
    }

    @Test
    void pythonDoesNotStopToFreeItsModules() {
        String tell = "lambda self, write=os.write, ending=sys.is_finalizing: write(1, b'%r' % ending())";
        Reply reply = run("/free/python", "out = 'freeing: '; last = type('Last', (), {'__del__': " + tell + "})()");

        assertThat(reply.ok()).isEqualTo("freeing: False");
    }

    @Test
    void norDoesItForAFinalizerThatAModuleHolds() {
        String tell = "lambda self, write=os.write, ending=sys.is_finalizing: write(1, b'%r' % ending())";
        Reply reply =
                run("/free/python", "out = 'freeing: '; logging.last = type('Last', (), {'__del__': " + tell + "})()");

        assertThat(reply.ok()).isEqualTo("freeing: False");
    }

    /** The fork's own child holds a lock for as long as it lives. */
    @Test
    void silenceEndsTheWholeGroup() {
        Reply reply = run("/hasty/perl", "system 'flock ../silent sleep 600'");

        assertThat(reply.status()).isEqualTo(504);
        Run.of("flock", GANGWAY.site().resolve("silent").toString(), "true").succeeds();
    }

    @Test
    void itHoldsASlotUntilItsVisitorLeaves() throws IOException {
        SITE.warmUp("/single/perl");
        CompletableFuture<Reply> second;
        try (Socket first = begin("/single/perl", "system 'echo $$ >../first; exec sleep 600'")) {
            awaitPid("first");
            second = CompletableFuture.supplyAsync(() -> GANGWAY.get("/single/perl", "X-Do: $out = 'second'"));
            eventually(() -> assertThat(SITE.metric("waiting")).isOne());
            first.setSoLinger(true, 0);
        }

        assertThat(second.join().ok()).isEqualTo("second");
        awaitEnd(awaitPid("first"));
    }

    @Test
    void theCpuLimitEndsIt() {
        assertThat(run("/confined/perl", "1 while 1").status()).isEqualTo(502);

        GANGWAY.awaitLog("bin/perl", "it reached its cpu limit of 1s");
    }

    @Test
    void itsSandboxShutsOutItsInterpreterAndOtherRequests() {
        SITE.warmUp("/confined/perl");
        String interpreters =
                interpreters("perl").stream().map(each -> each.pid() + ",").reduce("", String::concat);
        String code = "$out = join ' ', open(F, '../withheld') ? 'read' : 'denied', kill(0, " + interpreters + "),"
                + " opendir(D, \"$ENV{TMPDIR}/..\") ? 'listed' : 'denied', open(F, \">$ENV{TMPDIR}/own\") && $ENV{TMPDIR}";

        String answer = run("/confined/perl", code).ok();

        assertThat(answer).startsWith("denied 0 denied /");
        eventually(
                () -> assertThat(Path.of(answer.substring(answer.indexOf('/')))).doesNotExist());
    }

    @Test
    void sqliteFindsTheRequestsOwnTemporaryFolder() {
        String spill = "db = sqlite3.connect(''); db.execute('pragma cache_size = 1');"
                + " db.execute('create table t as select zeroblob(5000000) b');"
                + " out = db.execute('select length(b) from t').fetchone()[0]";

        assertThat(run("/confined/python", spill).ok()).isEqualTo("5000000");
    }

    @Test
    void aGrantedFileThatIsReplacedCanStillBeRead() {
        String read = "open F, '../granted'; $out = <F>";
        assertThat(run("/confined/perl", read).ok()).isEqualTo("first");

        GANGWAY.with("granted", "second");

        assertThat(GANGWAY.get("/confined/perl", "X-Do: " + read).ok()).isEqualTo("second");
        assertThat(run("/confined/perl", read).ok()).isEqualTo("second");
    }

    @Test
    void aRequestOutlivesItsInterpreterAndASwapOfTheRunner() throws IOException {
        SITE.warmUp("/free/perl");
        List<ProcessHandle> interpreters = interpreters("perl");
        String wait = "system 'echo $$ >../waiting; until [ -e ../go ]; do sleep 0.05; done'; $out = 'done'";
        try (Socket visitor = begin("/free/perl", wait)) {
            awaitPid("waiting");

            interpreters.forEach(ProcessHandle::destroyForcibly);
            new Operator(GANGWAY).shell("update dev.gangway.cgi");
            GANGWAY.with("go", "");

            assertThat(Reply.read(visitor.getInputStream(), false).ok()).isEqualTo("done");
        }
        assertThat(GANGWAY.get("/free/perl", "X-Do: $out = 'at once'").ok()).isEqualTo("at once");
        SITE.warmUp("/free/perl");
    }

    @Test
    void nothingOutlastsAKilledDaemonsNextStart() throws IOException {
        SITE.warmUp("/free/perl");
        try (Socket visitor = begin("/free/perl", "system 'echo $$ >../orphan; exec sleep 600'")) {
            awaitPid("orphan");
            List<ProcessHandle> all = GANGWAY.children();

            GANGWAY.server().kill();
            GANGWAY.start();

            assertThat(visitor.getInputStream().read()).isNegative();
            all.forEach(process -> awaitEnd(process.pid()));
        }
    }

    private static Reply run(String path, String code) {
        SITE.warmUp(path);
        return SITE.warm(path, "X-Do: " + code);
    }

    private static Socket begin(String path, String code) throws IOException {
        Socket socket = GANGWAY.client().connect();
        socket.getOutputStream()
                .write(("GET " + path + " HTTP/1.1\r\nHost: a\r\nX-Do: " + code + "\r\n\r\n").getBytes(ISO_8859_1));
        return socket;
    }

    private static List<ProcessHandle> interpreters(String language) {
        eventually(() -> assertThat(SITE.metric("running")).isZero());
        List<ProcessHandle> found = GANGWAY.children().stream()
                .filter(process -> process.info().command().orElse("").contains(language))
                .toList();
        assertThat(found).isNotEmpty();
        return found;
    }

    private static long awaitPid(String file) {
        eventually(() -> assertThat(GANGWAY.site().read(file)).endsWith("\n"));
        return Long.parseLong(GANGWAY.site().read(file).strip());
    }

    /** A zombie, which waits for init, has no program. */
    private static void awaitEnd(long pid) {
        eventually(
                () -> assertThat(Files.exists(Path.of("/proc/" + pid + "/exe"))).isFalse());
    }
}
