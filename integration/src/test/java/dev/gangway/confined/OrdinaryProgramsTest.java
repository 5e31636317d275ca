package dev.gangway.confined;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What ordinary programs do works in a sandbox, on this kernel and on one whose Landlock is older, and gains them nothing more. */
class OrdinaryProgramsTest {
    private static final Path FILES = Path.of("src/test/resources/confined").toAbsolutePath();
    private static final String TEXT = "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'\n";
    private static final String SETTINGS =
            """
            listen = { http = 0, admin = 0, fastcgi = "unix:own/fcgi" }
            route = [
              { path = "/cold", cgi = "bin" },
              { path = "/warm", cgi = "warm", warm = true },
              { path = "/php", cgi = "php", sandbox = true },
              { path = "/aliased", cgi = "bin", sandbox = { read = ["to-data/way"], write = ["data"] } },
              { path = "/queued", cgi = "queued", processes = 1, sandbox = { write = ["data"] } },
              { path = "/unheld", cgi = "bin", sandbox = { write = ["data"], tmp = false } },
              { path = "/shared", cgi = "php", sandbox = { read = ["other"] } },
            ]
            [cgi]
            interpreters = { py = "/usr/bin/python3", php = "/usr/bin/php-cgi" }
            sandbox = { read = ["notes", "listed"], write = ["data"], sockets = ["listed", "own"] }
            """;

    /** These are not for the older kernel, whose test edits the only {@code sockets} that it expects. */
    private static final String SOCKET_ROUTES =
            """
            route = [
              { path = "/looped", cgi = "bin", sandbox = { write = ["data"], sockets = ["data/loop", "listed"] } },
              { path = "/beside", cgi = "bin", sandbox = { write = ["own"], sockets = ["own"], network = true, weaker = true } },
            """;

    private static final Gangway GANGWAY = new Gangway(SETTINGS.replace("route = [\n", SOCKET_ROUTES));
    private static Server neighbours;

    @BeforeAll
    static void start() throws IOException {
        neighbours = furnish(GANGWAY);
        GANGWAY.start(SystemdFilter.gangway(
                SystemdFilter.shipped(), "serve", GANGWAY.site().path()));
    }

    @AfterAll
    static void stop() {
        neighbours.close();
        GANGWAY.close();
    }

    /** Writes what work.py needs, and starts its neighbours. */
    private static Server furnish(Gangway gangway) throws IOException {
        String work = Files.readString(FILES.resolve("work.py"));
        gangway.with("bin/work.py", work).with("warm/work.py", work).with("notes/note", "note");
        gangway.with("data/.keep", "").with("own/.keep", "").with("other/secret", "the other's secret");
        gangway.with("queued/.keep", "");
        gangway.with("php/hi.php", "<?php echo 'hi';");
        Server started = new Server(new ProcessBuilder(
                FILES.resolve("neighbours.py").toString(), gangway.site().path().toString()));
        started.awaitReady(() -> started.out().contains("ready"));
        return started;
    }

    private static CompletableFuture<Reply> getLater(String path) {
        return CompletableFuture.supplyAsync(() -> GANGWAY.get(path), task -> new Thread(task).start());
    }

    private static void assertWorks(Gangway gangway, String route, Server itsNeighbours) {
        assertThat(gangway.get(route + "/work.py").ok().lines()).hasSize(18).allSatisfy(line -> assertThat(line)
                .endsWith(" ok"));
        assertThat(gangway.site().read("unlisted/log.txt")).isEmpty();
        assertThat(itsNeighbours.process().isAlive()).isTrue();
    }

    @Test
    void aProgramDoesItsWorkColdAndWarm() {
        assertWorks(GANGWAY, "/warm", neighbours);
        GANGWAY.awaitLog("warm/work.py was refused the socket unlisted/log", "add it to its sandbox's sockets");
        GANGWAY.awaitLog("warm/work.py: it is warm");

        assertWorks(GANGWAY, "/warm", neighbours);
        assertThat(new Operator(GANGWAY).metric("gangway_processes_warm_launches_total{start=\"warm\"}"))
                .isOne();
    }

    @Test
    void aProgramThatConnectsAsItLoadsSharesNoConnection() {
        GANGWAY.with(
                        "warm/early.py",
                        """
                import _socket
                try:
                    import connection
                except OSError:
                    pass
                import os
                print("Content-Type: text/plain\\n\\n" + connection.log.__class__.__name__)
                """)
                .with(
                        "warm/connection.py",
                        """
                        import _socket
                        log = _socket.socket(_socket.AF_UNIX, _socket.SOCK_DGRAM)
                        log.connect("../listed/log")
                        """);

        assertThat(GANGWAY.get("/warm/early.py").ok()).isEqualTo("socket\n");
        GANGWAY.awaitLog("warm/early.py", "listed/log as it loads");
    }

    @Test
    void anOlderLandlockEnforcesAsMuchAndNamesWhatItCannot() throws IOException {
        String online = SETTINGS.replace("sockets =", "network = true, sockets =");
        try (Gangway older = new Gangway(SETTINGS);
                Server itsNeighbours = furnish(older)) {
            ProcessBuilder command = SystemdFilter.gangway(
                    SystemdFilter.shipped(), "serve", older.site().path());
            command.environment().put("LANDLOCK_WORDS", "1");
            older.start(command);
            assertWorks(older, "/cold", itsNeighbours);

            older.site().write("gangway.toml", online);
            older.awaitLog("cannot be enforced in full", "TCP ports", "weaker = true");

            older.edit(online.replace("network =", "weaker = true, network ="));
            older.awaitLog("the sandbox is weaker", "TCP ports");
            assertThat(older.get("/cold/work.py").ok()).contains("other_sockets_are_refused ok");
        }
    }

    @Test
    void phpRunsAndALinkGrantsNothing() throws IOException {
        Files.createSymbolicLink(GANGWAY.site().resolve("php/link.php"), Path.of("../other/secret"));
        Files.createSymbolicLink(GANGWAY.site().resolve("php/alias.php"), Path.of("hi.php"));

        assertThat(GANGWAY.get("/php/alias.php").ok()).isEqualTo("hi");
        assertThat(GANGWAY.get("/php/link.php").status()).isEqualTo(403);
        GANGWAY.awaitLog("php/link.php: a link to other/secret", "add that path to the sandbox's read");
        assertThat(GANGWAY.get("/shared/link.php").ok()).isEqualTo("the other's secret");
    }

    @Test
    void aLinkThatTheProgramMadeGrantsNothingByAnyName() throws IOException {
        Files.createSymbolicLink(GANGWAY.site().resolve("to-data"), Path.of("data"));
        GANGWAY.with("bin/plant", TEXT + "ln -sfn ../other ../data/way; cat ../other/secret 2>&1; :");

        assertThat(GANGWAY.get("/aliased/plant").ok()).contains("Permission denied");
        assertThat(GANGWAY.site().resolve("data/way")).isSymbolicLink();
        assertThat(GANGWAY.get("/aliased/plant").ok()).contains("Permission denied");
    }

    @Test
    void aFolderThatBecomesALinkBeforeItsProgramStartsGrantsNothing() throws IOException {
        Folder site = GANGWAY.site();
        site.write("queued/wait", TEXT + "touch ../data/waiting; until [ -e go ]; do sleep 0.05; done");
        site.write("queued/sub/show", TEXT + "cat secret").write("other/show", TEXT + "cat secret");
        CompletableFuture<Reply> first = getLater("/queued/wait");
        Patience.eventually(() -> assertThat(site.resolve("data/waiting")).exists());
        CompletableFuture<Reply> second = getLater("/queued/sub/show");
        Patience.eventually(() -> assertThat(new Operator(GANGWAY).metric("gangway_processes_waiting"))
                .isOne());

        Files.move(site.resolve("queued/sub"), site.resolve("queued/former"));
        Files.createSymbolicLink(site.resolve("queued/sub"), Path.of("../other"));
        site.write("queued/go", "");

        assertThat(first.join().status()).isEqualTo(200);
        assertThat(second.join().status()).isEqualTo(403);
        GANGWAY.awaitLog("queued/sub/show: a link to other/show");
    }

    @Test
    void aLinkThatNamesItselfTwiceHoldsNoThread() {
        GANGWAY.with(
                "bin/loop",
                TEXT + "ln -sfn loop/../loop ../data/loop; logger --socket-errors=on -u ../listed/log hi && echo sent");

        assertThat(GANGWAY.get("/looped/loop").ok()).isEqualTo("sent\n");
    }

    @Test
    void theDaemonsSocketIsRefusedUnderAnotherName() {
        GANGWAY.with(
                "bin/move.py",
                """
                import os, socket
                os.rename("../own/fcgi", "../own/moved")
                error = socket.socket(socket.AF_UNIX).connect_ex("../own/moved")
                os.rename("../own/moved", "../own/fcgi")
                print("Content-Type: text/plain\\n\\n" + os.strerror(error))
                """);

        assertThat(GANGWAY.get("/beside/move.py").ok()).isEqualTo("Permission denied\n");
        GANGWAY.awaitLog("bin/move.py was refused the socket own/fcgi", "the daemon's own");
    }

    @Test
    void aProgramThatCouldSendASocketToTheDaemonCannotMakeItLinger() {
        GANGWAY.with(
                "bin/linger",
                TEXT
                        + """
                perl -MSocket -e 'socket $s, AF_INET, SOCK_STREAM, 0;
                  print setsockopt($s, SOL_SOCKET, $_, pack "ii", 1, 9) ? "set " : "refused " for SO_KEEPALIVE, SO_LINGER'
                """);

        assertThat(GANGWAY.get("/beside/linger").ok()).isEqualTo("set refused ");
    }

    @Test
    void anotherProgramsRemovedFileTakesNoMode() throws IOException {
        GANGWAY.with("other/doomed", "")
                .with(
                        "bin/late.py",
                        """
                import os, time
                file = os.open("../other/doomed", os.O_PATH)
                open("../data/opened", "w").close()
                while os.fstat(file).st_nlink:
                    time.sleep(0.02)
                print("Content-Type: text/plain\\n")
                try:
                    os.fchmod(file, 0)
                except PermissionError:
                    print("refused")
                """);
        CompletableFuture<Reply> reply = getLater("/cold/late.py");
        Patience.eventually(
                () -> assertThat(GANGWAY.site().resolve("data/opened")).exists());
        Files.delete(GANGWAY.site().resolve("other/doomed"));

        assertThat(reply.join().ok()).isEqualTo("refused\n");
    }

    @Test
    void withoutTmpNoSignalFailsACallOnAFile() {
        GANGWAY.with(
                "bin/signalled",
                """
                #!/usr/bin/perl
                use Fcntl;
                print "Content-Type: text/plain\\n\\n";
                $SIG{CHLD} = sub {};
                for my $name (map "../data/signalled-$_", 1 .. 100) {
                    fork or exit;
                    sysopen(my $file, $name, O_CREAT | O_EXCL) && rename($name, "$name~") && unlink("$name~") or print "$!\\n";
                    wait;
                }
                print sysopen(my $file, "/tmp/gangway-test-$$", O_CREAT | O_EXCL | O_WRONLY) ? "made" : $!;
                """);

        assertThat(GANGWAY.get("/unheld/signalled").ok()).isEqualTo("Permission denied");
    }

    @Test
    void phpKeepsAnUploadAndASession() {
        GANGWAY.with(
                "bin/upload.php",
                """
                <?php session_save_path(realpath('../data')); session_id('one'); session_start();
                $count = $_SESSION['count'] = ($_SESSION['count'] ?? 0) + 1;
                move_uploaded_file($_FILES['note']['tmp_name'], "../data/upload-$count");
                """);
        String url = "http://" + GANGWAY.address("http") + "/cold/upload.php";

        for (int count = 1; count <= 2; count++) {
            Run.of("curl", "-fsSF", "note=@" + GANGWAY.site().resolve("notes/note"), url)
                    .succeeds();
            assertThat(GANGWAY.site().read("data/upload-" + count)).isEqualTo("note");
        }
    }

    @Test
    void whereNoCallCanBeHeldAProgramRunsAndRenderSaysWhatIsMissing() throws IOException {
        try (Folder site =
                new Folder().write("gangway.toml", "route = [{ path = \"/\", cgi = \"bin\", sandbox = true }]")) {
            site.write("bin/plain", TEXT);
            String calls = SystemdFilter.shipped().replace(" seccomp", "");

            Run render = Run.of(SystemdFilter.gangway(calls, "render", site.path(), "/plain", "--denials"))
                    .succeeds();

            assertThat(render.err()).contains("can set no mode");
            assertThat(render.out()).contains("cannot be told here");
        }
    }

    @Test
    void aTaintedPerlTakesAnUpload() {
        GANGWAY.with(
                "bin/upload",
                """
                #!/usr/bin/perl -T
                use CGI;
                my $query = CGI->new;
                open my $again, '<', $query->tmpFileName(scalar $query->param('note')) or die $!;
                print $query->header('text/plain'), <$again>;
                """);
        String url = "http://" + GANGWAY.address("http") + "/cold/upload";

        assertThat(Run.of("curl", "-sSF", "note=@" + GANGWAY.site().resolve("notes/note"), url)
                        .out())
                .isEqualTo("note");
    }

    @Test
    void aFileInTmpIsHiddenFromOtherProgramsAndGoesWithItsOwn() {
        GANGWAY.with(
                        "bin/keep",
                        TEXT
                                + """
                                file=$(mktemp -p /tmp); echo mine >"$file"; echo "$file"
                                (until [ -e go ]; do sleep 0.05; done) >/dev/null 2>&1 &
                                """)
                .with(
                        "bin/pry",
                        TEXT
                                + "exec 2>&1; cat \"$QUERY_STRING\"; chmod 0 \"$QUERY_STRING\"; rm -f \"$QUERY_STRING\"; :");
        Path file = Path.of(GANGWAY.get("/cold/keep").ok().strip());

        assertThat(GANGWAY.get("/cold/pry?" + file).ok().lines())
                .hasSize(3)
                .allMatch(line -> line.matches(".*(Permission denied|not permitted)"));
        assertThat(file).hasContent("mine");

        GANGWAY.with("bin/go", "");
        Patience.eventually(
                () -> assertThat(Files.exists(file, LinkOption.NOFOLLOW_LINKS)).isFalse());
    }

    @Test
    void cvsAnnotates() {
        GANGWAY.with(
                "bin/annotate",
                TEXT
                        + """
                        export CVSROOT="$PWD/../data/cvs" HOME="$TMPDIR"
                        cd "$TMPDIR"; mkdir in; cd in; echo first line >file
                        cvs -Q init && cvs -Q import -m start module vendor start && cvs -Q rannotate module/file
                        """);

        assertThat(GANGWAY.get("/cold/annotate").ok()).contains("): first line");
    }

    @Test
    void renderPrintsTheLineThatAProgramNeeds() throws IOException {
        String route = "route = [{ path = \"/\", cgi = \"bin\" }]\n[cgi]\n";
        try (Folder site = new Folder().write("gangway.toml", route + "sandbox = true")) {
            site.write("a \"b\"/note", "note").write("data/.keep", "");
            site.write(
                    "bin/needy",
                    TEXT
                            + """
                            cat '../a "b"/note' ../gangway.toml ../missing; touch ../data/made
                            logger -u "%s" hello; perl -e 'socket my $s, 2, 1, 0'
                            """
                                    .formatted(GANGWAY.site().resolve("listed/log")));

            List<String> first = denials(site);
            assertThat(first)
                    .contains("#   read gangway.toml (left out below, since no confined program may reach it)");
            String line = first.get(first.size() - 1);
            assertThat(line)
                    .contains("a \\u0022b\\u0022", "write = [\"data\"]", "listed/log\"]", "network = true")
                    .doesNotContain("missing");
            assertThat(site.resolve("data/made")).doesNotExist();

            site.write("gangway.toml", route + line);
            assertThat(denials(site)).endsWith(line).noneMatch(each -> each.matches("#.*(note|data|log|network)"));
            assertThat(site.resolve("data/made")).exists();
        }
    }

    private static List<String> denials(Folder site) {
        return Run.gangway("render", site.path(), "/needy", "--denials")
                .succeeds()
                .out()
                .lines()
                .toList();
    }

    @Test
    void wrapConfinesItsPrograms() {
        try (Gangway wrap = new Gangway("")) {
            Folder site = wrap.site();
            site.write("notes/note", "note").write("other/secret", "secret").write("data/.keep", "");
            site.write("bin/show", TEXT + "cat ../notes/note ../other/secret | tee ../data/copy ../notes/copy; :");
            wrap.start(Server.gangwayCommand(
                    "wrap",
                    "-s",
                    "unix:" + site.resolve("socket"),
                    "--sandbox",
                    "--read",
                    site.resolve("notes"),
                    "--write",
                    site.resolve("data")));
            ProcessBuilder frontEnd = new ProcessBuilder(
                    "cgi-fcgi", "-bind", "-connect", site.resolve("socket").toString());
            frontEnd.environment()
                    .putAll(Map.of(
                            "REQUEST_METHOD",
                            "GET",
                            "SCRIPT_FILENAME",
                            site.resolve("bin/show").toString()));

            assertThat(Run.of(frontEnd).out()).endsWith("\nnote");
            assertThat(site.read("data/copy")).isEqualTo("note");
            assertThat(site.resolve("notes/copy")).doesNotExist();
        }
    }
}
