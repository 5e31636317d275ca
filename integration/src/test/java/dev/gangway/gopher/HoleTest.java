package dev.gangway.gopher;

import static dev.gangway.gopher.Wire.items;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Plain Gopher, on holes as Gophernicus, geomyidae and the UMN server have them. */
class HoleTest {
    private static final String NOT_FOUND = "3Selector not found\t\terror.host\t1\r\n.\r\n";
    private static final String DENIED = "3Permission denied\t\terror.host\t1\r\n.\r\n";
    private static final String SETTINGS = Holes.SETTINGS + "host = \"hole.example\"\nport = 70\n";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS)
            .with("secret.txt", "the secret")
            .with("hole/text.txt", "one\n.\n..two")
            .with("hole/cgi-bin/echo", Holes.ECHO)
            .with("hole/echo.cgi", Holes.ECHO);

    private static String get(String line) {
        return Wire.ask(GANGWAY.port("gopher"), line + "\r\n");
    }

    @Test
    void sendsTextAsItIsOrAsRfc1436HasIt() {
        assertThat(get("/text.txt")).isEqualTo("one\n.\n..two");
        GANGWAY.edit(SETTINGS + "text = \"rfc1436\"\n");
        assertThat(get("/text.txt")).isEqualTo("one\r\n..\r\n...two\r\n.\r\n");
        GANGWAY.edit(SETTINGS);
    }

    @Test
    void takesABareLineFeedAHalfCloseAndAByteAtATime() {
        assertThat(Wire.ask(GANGWAY.port("gopher"), "text.txt\n")).startsWith("one");
        try (Wire wire = new Wire(GANGWAY.port("gopher"))) {
            "/cgi-bin/echo\r\n".chars().forEach(c -> wire.send(Character.toString(c)));
            assertThat(wire.stopSending().rest()).endsWith("input: \n");
        }
    }

    @Test
    void listsFoldersFirstWithTypesFromTheNameAndThenTheContent() {
        GANGWAY.with("hole/list/b.gif", "")
                .with("hole/list/README", "words")
                .with("hole/list/blob", "\0\1")
                .with("hole/list/page", "<!DOCTYPE html>")
                .with("hole/list/page.abstract", "a sidecar")
                .with("hole/list/.dot", "")
                .with("hole/list/gophertag", "Things\n")
                .with("hole/list/z/gophertag", "The last folder\nmore\n");
        assertThat(get("/list"))
                .isEqualTo(
                        """
                        iThings\tTITLE\tnull.host\t1\r
                        i\t\tnull.host\t1\r
                        1The last folder\t/list/z/\thole.example\t70\t+\r
                        0README\t/list/README\thole.example\t70\t+\r
                        gb.gif\t/list/b.gif\thole.example\t70\t+\r
                        9blob\t/list/blob\thole.example\t70\t+\r
                        hpage\t/list/page\thole.example\t70\t+\r
                        .\r
                        """);
    }

    @Test
    void everyNameCanBeFetchedByItsListedSelector() {
        List<String> names = List.of("a b", "100%25", "what?", "x#040y", "tab\there", "line\r\nend", "smörgås", "end ");
        names.forEach(name -> GANGWAY.with("hole/odd/" + name, name));
        List<String> lines =
                get("/odd/").lines().takeWhile(line -> !line.equals(".")).toList();
        assertThat(lines).allMatch(line -> line.split("\t", -1).length == 5);
        assertThat(lines.stream().map(line -> get(line.split("\t", -1)[1]))).containsExactlyInAnyOrderElementsOf(names);
        assertThat(List.of(get("/odd/a%20b"), get("/odd/a#040b"), get("0/odd/a b")))
                .containsOnly("a b");
    }

    @Test
    void followsAGophernicusMap() {
        GANGWAY.with(
                        "hole/gn/gophermap",
                        """
                        # a comment
                        !Title
                        Some text
                        0Relative\tnote.txt
                        0note.txt\t
                        1Up\t../
                        1Away\t/x\tother.example\t7070
                        hWeb\tURL:https://example.org/
                        ~
                        =.header
                        =counter
                        =echo never
                        -note.txt
                        :dat=I
                        *
                        never shown
                        """)
                .with("hole/gn/note.txt", "")
                .with("hole/gn/.header", "Included\n.\nnever shown\n")
                .with("hole/gn/counter", "#!/bin/sh\necho \"Run for $SELECTOR\"\n")
                .with("hole/gn/more.gophermap", "Inlined\n")
                .with("hole/gn/scan.dat", "");
        assertThat(items(get("/gn")))
                .containsExactly(
                        "iTitle TITLE",
                        "iSome text",
                        "0Relative /gn/note.txt",
                        "0note.txt /gn/note.txt",
                        "1Up /",
                        "1Away /x",
                        "hWeb URL:https://example.org/",
                        "iIncluded",
                        "iRun for /gn",
                        "iInlined",
                        "Iscan.dat /gn/scan.dat");
        assertThat(get("/gn")).contains("1Away\t/x\tother.example\t7070\r\n");
        assertThat(List.of(get("gn/"), get("//%67n?x"))).allMatch(menu -> menu.contains("/gn/scan.dat"));
        assertThat(get("/gn/counter")).isEqualTo(DENIED);
        assertThat(get("/gn/gophermap")).isEqualTo(NOT_FOUND);
    }

    @Test
    void knowsItsOwnNameAndPortInAMap() {
        GANGWAY.with("hole/own/gophermap", "0A\ta\tHOLE.example\t70\n0B\tb\t\t70\n0C\tc\t\t7000\n0D\td  \n");
        assertThat(get("/own").lines())
                .containsExactly(
                        "0A\ta\thole.example\t70\t+",
                        "0B\t/own/b\thole.example\t70\t+",
                        "0C\t/own/c\thole.example\t7000",
                        "0D\t/own/d\thole.example\t70\t+",
                        ".");
    }

    @Test
    void runsShellIncludesOnlyWhenAllowed() {
        GANGWAY.with("hole/sh/gophermap", "=echo \"in ${PWD##*/}\"\n=../../secret.txt\nend\n");
        assertThat(items(get("/sh"))).containsExactly("iend");
        GANGWAY.edit(SETTINGS + "shell-includes = true\n");
        assertThat(items(get("/sh"))).containsExactly("iin sh", "iend");
        GANGWAY.edit(SETTINGS);
    }

    @Test
    void aMapThatIncludesItselfOrAFailingProgramStillEnds() {
        GANGWAY.with("hole/loop/gophermap", "again\n=gophermap\n")
                .with("hole/flaky/gophermap", "=bad\nstill here\n")
                .with("hole/flaky/bad", "#!/bin/sh\nexit 3\n");
        assertThat(items(get("/loop"))).hasSize(5).containsOnly("iagain");
        assertThat(items(get("/flaky"))).containsExactly("istill here");
    }

    @Test
    void runsAnExecutableMapAndNeverShowsItsSource() {
        String map = "#!/bin/sh\necho \"You asked for $SEARCHREQUEST\"\necho '*'\n";
        GANGWAY.with("hole/run/gophermap", map).with("hole/run/f.txt", "").with("hole/stuck/gophermap", map);
        Holes.chmod(GANGWAY, "644", "hole/stuck/gophermap");
        assertThat(items(get("/run\tboats"))).containsExactly("iYou asked for boats", "0f.txt /run/f.txt");
        assertThat(get("/stuck")).isEqualTo(DENIED);
    }

    @Test
    void showsNoScriptsSourceHoweverAMapIncludesIt() {
        String script = "#!/bin/sh\necho ran # the secret\n";
        GANGWAY.with("hole/inc/gophermap", "=/tools/far\n=.header\n=printed.gophermap\n=idle\n")
                .with("hole/inc/.header", "=nested\n")
                .with("hole/inc/printed.gophermap", "#!/bin/sh\necho =late\n");
        List<String> scripts = List.of("/tools/far", "/inc/nested", "/inc/late", "/inc/idle", "/tools/old.cgi~");
        scripts.forEach(name -> GANGWAY.with("hole" + name, script));
        GANGWAY.with("hole/tools/download.sh", script);
        Holes.chmod(GANGWAY, "644", "hole/inc/idle");
        Holes.chmod(GANGWAY, "644", "hole/tools/download.sh");
        assertThat(items(get("/inc"))).containsExactly("iran", "iran", "iran");
        assertThat(scripts).allSatisfy(name -> assertThat(get(name)).isEqualTo(DENIED));
        assertThat(items(get("/tools"))).containsExactly("0download.sh /tools/download.sh");
        assertThat(get("/tools/download.sh")).isEqualTo(script);
    }

    @Test
    void followsGeomyidaeMapsAndPrograms() {
        GANGWAY.with(
                        "hole/gph/index.gph",
                        "tthe text\n[0|A \\| B|a.txt|server|port]\n[1|Far|/|far.example|70]\n[oops]\n")
                .with("hole/gph/find.dcgi", "#!/bin/sh\necho \"[0|$1, $2, $3, $4|/text.txt|server|port]\"\n")
                .with("hole/gph/raw/index.cgi", "#!/bin/sh\nprintf raw\n");
        assertThat(items(get("/gph"))).containsExactly("ithe text", "0A | B /gph/a.txt", "1Far /", "i[oops]");
        assertThat(items(get("/gph/find.dcgi?q\twords"))).containsExactly("0words, q, hole.example, 70 /text.txt");
        assertThat(get("/gph/raw")).isEqualTo("raw");
    }

    @Test
    void followsUmnLinkFiles() {
        GANGWAY.with("hole/umn/.Links", "Name=Far\nType=1+\nPath=1/\nHost=far.example\nPort=70\nNumb=-1\n")
                .with("hole/umn/.names", "Path=./c.txt\nName=First\nNumb=1\n\nPath=./d.txt\nType=X\n")
                .with("hole/umn/.cap/a.txt", "Name=zebra\n");
        Stream.of("a", "b", "c", "d").forEach(name -> GANGWAY.with("hole/umn/" + name + ".txt", name));
        assertThat(items(get("/umn")))
                .containsExactly("0First /umn/c.txt", "0b.txt /umn/b.txt", "0zebra /umn/a.txt", "1Far 1/");
        assertThat(get("/umn")).contains("\tfar.example\t70\t+\r\n");
    }

    @Test
    void givesProgramsTheGophernicusVariables() {
        assertThat(get("/cgi-bin/echo/more?a=1\ttwo words").lines())
                .contains(
                        "arguments 0: ",
                        "GATEWAY_INTERFACE=CGI/1.1",
                        "REQUEST_METHOD=GET",
                        "CONTENT_LENGTH=0",
                        "SERVER_PROTOCOL=RFC1436",
                        "QUERY_STRING=a=1",
                        "SEARCHREQUEST=two words",
                        "SELECTOR=/cgi-bin/echo/more?a=1",
                        "REQUEST=/cgi-bin/echo/more",
                        "SCRIPT_NAME=/cgi-bin/echo",
                        "PATH_INFO=/more",
                        "REMOTE_ADDR=127.0.0.1",
                        "SERVER_HOST=hole.example",
                        "SERVER_PORT=70",
                        "DOCUMENT_ROOT=" + GANGWAY.site().resolve("hole"));
        assertThat(get("/echo.cgi\twords").lines()).contains("QUERY_STRING=words");
        assertThat(get("/echo.cgi?words").lines()).contains("SEARCHREQUEST=words");
    }

    @Test
    void takesAProgramsHeaderBlockOff() {
        GANGWAY.with("hole/typed.cgi", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\nbody'\n")
                .with("hole/mail.cgi", "#!/bin/sh\nprintf 'Subject: hi\\n\\nbody'\n")
                .with("hole/gone.cgi", "#!/bin/sh\nprintf 'Status: 404\\n\\nbody'\n")
                .with("hole/moved.cgi", "#!/bin/sh\nprintf 'Location: /typed.cgi\\n\\n'\n")
                .with("hole/away.cgi", "#!/bin/sh\nprintf 'Location: //far.example/a\\n\\n'\n")
                .with("hole/round.cgi", "#!/bin/sh\nprintf 'Location: round.cgi\\n\\n'\n");
        assertThat(get("/typed.cgi")).isEqualTo("body");
        assertThat(get("/mail.cgi")).isEqualTo("Subject: hi\n\nbody");
        assertThat(get("/gone.cgi")).isEqualTo(NOT_FOUND);
        assertThat(get("/moved.cgi")).isEqualTo("body");
        assertThat(get("/away.cgi")).contains("\tURL:https://far.example/a\t");
        assertThat(get("/round.cgi")).startsWith("3Unhandled CGI error\t");
    }

    @Test
    void servesNothingHiddenPrivateOrOutsideTheRoot() {
        GANGWAY.with("hole/in/.dot", "the secret")
                .with("hole/in/private.txt", "the secret")
                .with("hole/in/closed/open.txt", "the secret")
                .with("hole/in/idle.cgi", "the secret");
        Holes.chmod(GANGWAY, "640", "hole/in/private.txt");
        Holes.chmod(GANGWAY, "750", "hole/in/closed");
        Map.of(
                        "out", "../../secret.txt",
                        "up", "../..",
                        "to-dot", ".dot",
                        "to-closed", "closed/open.txt",
                        "to-source.txt", "idle.cgi",
                        "fine", "../text.txt")
                .forEach((name, target) -> Holes.link(GANGWAY, "hole/in/" + name, target));
        Run.of("mkfifo", GANGWAY.site().resolve("hole/in/pipe").toString()).succeeds();

        assertThat(items(get("/in"))).containsExactly("0fine /in/fine");
        assertThat(Stream.of(
                        "/../secret.txt",
                        "../secret.txt",
                        "/%2e%2e/secret.txt",
                        "/in%2f..%2f..%2fsecret.txt",
                        "/#056#056/secret.txt",
                        "/in?/../../secret.txt/",
                        "/text.txt%00",
                        "/text.txt\0",
                        "/" + GANGWAY.site().resolve("secret.txt"),
                        "/in/.dot",
                        "/in/%2edot",
                        "/in/private.txt",
                        "/in/closed/open.txt",
                        "/in/idle.cgi",
                        "/in/out",
                        "/in/up/secret.txt",
                        "/in/to-dot",
                        "/in/to-closed",
                        "/in/to-source.txt",
                        "/in/pipe"))
                .allSatisfy(selector -> assertThat(get(selector))
                        .doesNotContain("the secret")
                        .startsWith(selector.startsWith("/in?") ? "0fine" : "3"));
    }

    @Test
    void followsNoMoreLinksInASelectorThanTheKernelWould() {
        GANGWAY.with("hole/ring/a.txt", "alpha");
        Holes.link(GANGWAY, "hole/ring/o", ".");
        assertThat(get("/ring" + "/o".repeat(40) + "/a.txt")).isEqualTo("alpha");
        assertThat(get("/ring" + "/o".repeat(41) + "/a.txt")).isEqualTo(NOT_FOUND);
    }

    @Test
    void doesNotListAFolderWhoseMapIsALinkThatCannotBeFollowed() {
        GANGWAY.with("hole/stray/unlisted.txt", "").with("hole/dangling/unlisted.txt", "");
        Holes.link(GANGWAY, "hole/stray/gophermap", "../../secret.txt");
        Holes.link(GANGWAY, "hole/dangling/index.gph", "gone");
        assertThat(List.of(get("/stray"), get("/dangling"))).containsOnly(DENIED);
    }

    @Test
    void withholdsTheSitesOwnFilesIfTheRootHoldsThem() {
        GANGWAY.edit(SETTINGS.replace("root = \"hole\"", "root = \".\""));
        assertThat(get("/hole/text.txt")).startsWith("one");
        assertThat(get("/gangway.toml")).isEqualTo(NOT_FOUND);
        Holes.link(GANGWAY, "current", ".");
        GANGWAY.edit(SETTINGS.replace("root = \"hole\"", "root = \"current\""));
        assertThat(get("/hole/text.txt")).startsWith("one");
        assertThat(get("/gangway.toml")).isEqualTo(NOT_FOUND);
        GANGWAY.edit(SETTINGS);
    }

    @Test
    void makesUpCapsAndForwardingPages() {
        assertThat(get("caps.txt"))
                .startsWith("CAPS\r\n")
                .contains("PathDelimeter=/\r\n", "ServerSoftware=Gangway\r\n");
        assertThat(get("URL:https://example.org/?a=\"><b>"))
                .contains("href=\"https://example.org/?a=&quot;&gt;&lt;b&gt;\"");
        assertThat(get("URL:javascript:alert(1)")).isEqualTo(DENIED);
    }

    @Test
    void takesASelectorUpToTheLimit() {
        String longest = "/text.txt?" + "x".repeat(4096 - 10);
        assertThat(get(longest)).startsWith("one");
        assertThat(get(longest + "x")).startsWith("3Malformed request\t").contains("too long");
        assertThat(Wire.ask(GANGWAY.port("gopher"), "x".repeat(100_000))).startsWith("3Malformed request\t");
    }

    @Test
    void showsAnEditWithoutARestart() {
        GANGWAY.with("hole/live/a.txt", "old");
        assertThat(get("/live/a.txt") + items(get("/live"))).isEqualTo("old[0a.txt /live/a.txt]");
        GANGWAY.with("hole/live/a.txt", "new").with("hole/live/b.txt", "");
        Patience.eventually(() ->
                assertThat(get("/live/a.txt") + items(get("/live")).size()).isEqualTo("new2"));
    }

    @Test
    void listsTenThousandEntriesThatAreAllViewsOfOneAnother() throws IOException {
        Path folder = Files.createDirectory(GANGWAY.site().resolve("hole/many"));
        for (int i = 0; i < 10_000; i++) {
            Files.createFile(folder.resolve("log.%05d".formatted(i)));
        }
        Run.of("chmod", "-R", "a+rX", folder.toString()).succeeds();
        assertThat(items(get("/many"))).hasSize(10_000).endsWith("0log.09999 /many/log.09999");
        assertThat(get("/many\t$+VIEWS")
                        .lines()
                        .filter(line -> line.startsWith("+INFO: 0"))
                        .count())
                .isEqualTo(10_000);
    }

    @Test
    void streamsAFileThatIsLargerThanTheHeap() throws IOException {
        long size = 600L << 20;
        GANGWAY.with("hole/huge.bin", "");
        Run.of(
                        "truncate",
                        "-s",
                        Long.toString(size),
                        GANGWAY.site().resolve("hole/huge.bin").toString())
                .succeeds();
        try (Wire wire = new Wire(GANGWAY.port("gopher"))) {
            assertThat(wire.send("/huge.bin\r\n").input().transferTo(OutputStream.nullOutputStream()))
                    .isEqualTo(size);
        }
    }

    @Test
    void answersWhileThousandsOfClientsSayNothingAndThenDropsThem() {
        List<Wire> silent = new ArrayList<>();
        try {
            for (int i = 0; i < 2_000; i++) {
                silent.add(new Wire(GANGWAY.port("gopher")).send(i % 2 == 0 ? "" : "/te"));
            }
            Wire last = silent.get(silent.size() - 1);
            assertThat(get("/text.txt")).startsWith("one");
            assertThat(last.send("xt.txt\r\n").rest()).startsWith("one");
            assertThat(silent.get(0).rest() + silent.get(1).rest()).isEmpty();
        } finally {
            silent.forEach(Wire::close);
        }
    }

    @Test
    void endsTheProgramOfAClientThatHasGone() {
        GANGWAY.with("hole/slow.cgi", "#!/bin/sh\necho started\nexec sleep 600\n");
        Wire wire = new Wire(GANGWAY.port("gopher")).send("/slow.cgi\r\n");
        assertThat(wire.line()).isEqualTo("started\n");
        wire.reset();
        Patience.eventually(() -> assertThat(GANGWAY.server().out()).contains("GET /slow.cgi RFC1436"));
        Patience.eventually(() -> assertThat(GANGWAY.children()).isEmpty());
    }

    @Test
    void resetsTheConnectionIfADocumentFailsMidway() {
        GANGWAY.with(
                "hole/cgi-bin/crash",
                "#!/bin/sh\necho half a document; until [ -e ../../heard ]; do sleep 0.01; done; kill -9 $$\n");
        try (Wire wire = new Wire(GANGWAY.port("gopher"))) {
            assertThat(wire.send("/cgi-bin/crash\r\n").line()).isEqualTo("half a document\n");
            GANGWAY.with("heard", "");
            assertThatThrownBy(wire::rest).hasRootCauseInstanceOf(SocketException.class);
        }
        GANGWAY.awaitLog("a Gopher reply was cut short", "killed by signal 9");
    }

    @Test
    void logsEachRequest() {
        get("/logged");
        Patience.eventually(() -> assertThat(GANGWAY.server().out()).contains("\"GET /logged RFC1436\" 404 "));
    }
}
