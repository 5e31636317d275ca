package dev.gangway.gopher;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Crawls one hole under Debian's server and under Gangway. What may differ is listed in the manual. */
class PeerComparisonTest {
    private static final String SETTINGS = Holes.LISTEN + "[gopher]\nhost = \"" + Crawl.HOST + "\"\nport = 70\n";
    private static final String VARIABLES =
            """
            #!/bin/sh
            echo "in ${PWD##*/} with $# arguments: $*"
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS);

    private static String printing(String variables) {
        return VARIABLES
                + Stream.of(variables.split(" ", -1))
                        .map(name -> "echo \"" + name + ": $" + name + "\"\n")
                        .collect(joining());
    }

    private static Map<String, String> crawlGangway(String like, String... unlinked) {
        GANGWAY.edit(SETTINGS + "root = \"%1$s\"\nlike = \"%1$s\"\n".formatted(like));
        return Crawl.of(request -> Wire.ask(GANGWAY.port("gopher"), request), unlinked);
    }

    @Test
    void aGophernicusHoleIsServedAsGophernicusServesIt() {
        writeGophernicusHole();
        String[] unlinked = {
            "0/guestbook/visitors.csv", "0/cgi-bin/open", "1/incoming/", "0/.header", "0/gophermap", "0/private.txt",
            "1/pager", "1pager?3", "0/cgi-bin/env?a%20b", "0/files/z.gophermap", "0/files/hidden.txt",
                    "0/cgi-bin/env/more"
        };
        Map<String, String> peer = Crawl.of(PeerComparisonTest::askGophernicus, unlinked);
        Map<String, String> ours = crawlGangway("gophernicus", unlinked);

        assertThat(Crawl.differences(peer, ours)).containsOnlyKeys("/guestbook", "/long", "/cgi-bin/env/more");
        assertThat(peer.get("/guestbook"))
                .isEqualTo(ours.get("/guestbook") + "\n0visitors.csv /guestbook/visitors.csv");
        assertThat(ours.get("/long")).startsWith(peer.get("/long")).hasSize(81);
        assertThat(peer).containsEntry("/cgi-bin/env/more", Crawl.REFUSED);
        assertThat(ours)
                .hasSizeGreaterThan(40)
                .containsEntry("/guestbook/visitors.csv", Crawl.REFUSED)
                .containsEntry("/phlog/first.txt", "The first post\n")
                .containsEntry("/berlin", "iLocation: Berlin\ni\niWeather: fine");
    }

    /** It speaks on its standard input and output. The flags take off its header, footer, dates and parent link. */
    private static String askGophernicus(String request) {
        GANGWAY.with("request", request);
        ProcessBuilder command = new ProcessBuilder(
                "/usr/sbin/gophernicus",
                "-r",
                GANGWAY.site().resolve("gophernicus").toString(),
                "-h",
                Crawl.HOST,
                "-nv",
                "-nh",
                "-nf",
                "-nd",
                "-nl",
                "-ns",
                "-nm",
                "-nr");
        return Run.of(command.redirectInput(GANGWAY.site().resolve("request").toFile()))
                .out();
    }

    private static void writeGophernicusHole() {
        String variables =
                printing("SCRIPT_NAME REQUEST SELECTOR QUERY_STRING SEARCHREQUEST SERVER_HOST SERVER_PORT COLUMNS");
        Map<String, String> files = new HashMap<>();
        files.put(
                "gophermap",
                """
                !A hole
                # a comment
                =.header
                =./recent.sh 5
                =tools/where
                =echo "2 and 2 make $((2 + 2))" | tr a-z A-Z
                =../shared/footer
                0The script that lists them\trecent.sh
                0How this menu is written\tREADME.txt
                1Phlog\tphlog
                1Pager\t/pager/
                1Berlin\tberlin/
                1Guestbook\tguestbook/
                1Files\tfiles/
                1Programs\tcgi-bin/
                1Long lines\tlong/
                1A map that is a link\tlinked/
                1No interpreter\tbare/
                1Nothing found\tquiet/
                7Search\t/find.q
                7Search by a map\t/pager/
                1Away\t/x\tother.example\t7070
                8Harbour BBS\tguest\tbbs.example\t23
                hWeb\tURL:https://example.org/
                """);
        files.put(".header", "Welcome, señor\n");
        files.put("recent.sh", "#!/bin/sh\necho \"The last $1 posts, for $SCRIPT_NAME\"\n");
        files.put("tools/where", variables);
        files.put(
                "pager/gophermap",
                variables + "[ -n \"$QUERY_STRING\" ] || printf '1Next\\t%s?2\\n' \"$SCRIPT_NAME\"\n");
        files.put("berlin/gophermap", "#!/bin/sh\nprintf 'Location: Berlin\\n\\nWeather: fine\\n'\n");
        files.put("bare/gophermap", "echo run by the shell\n");
        files.put("quiet/gophermap", "#!/bin/sh\ngrep nothing /dev/null\n");
        files.put("long/gophermap", "x".repeat(80) + "\n");
        files.put("guestbook/gophermap", "Visitors:\n=.entries\n*\n");
        files.put("guestbook/.entries", "Ada was here\n");
        files.put("guestbook/visitors.csv", "ada,192.0.2.1\n");
        files.put("cgi-bin/gophermap", "0Variables\tenv\n0Headers\theaders\n");
        files.put("cgi-bin/env", variables);
        files.put("cgi-bin/headers", "#!/bin/sh\nprintf 'Status: 404\\nContent-Type: text/plain\\n\\nprose\\n'\n");
        files.put("cgi-bin/open", VARIABLES);
        files.put("find.q", "#!/bin/sh\nprintf 'i%s\\t\\tnull.host\\t1\\r\\n.\\r\\n' \"$SEARCHREQUEST\"\n");
        files.put("files/gophermap", "-hidden.txt\n:dat=I\n*\n");
        files.put("files/sub/gophertag", "A tagged folder\n");
        files.put("files/sub/index.gph", "[1|No map here|/|server|port]\n");
        files.put("files/sub/.names", "Path=./index.gph\nName=Not read\n");
        files.put("files/download.cgi", VARIABLES);
        files.put("files/old.map", "iA ready menu\t\tnull.host\t1\r\n.\r\n");
        files.put("files/z.gophermap", "Inlined\n");
        Stream.of(
                        "a b.txt",
                        "smörgås.txt",
                        "hidden.txt",
                        "scan.dat",
                        "a.zip",
                        "feed.xml",
                        "p.html",
                        "p.html.abstract",
                        "s.mp3",
                        "i.png")
                .forEach(name -> files.put("files/" + name, name + "\n"));
        files.put("incoming/a.txt", "a\n");
        files.put("private.txt", "private\n");
        files.forEach((name, text) -> GANGWAY.with("gophernicus/" + name, text));
        GANGWAY.with("home/ann/phlog/first.txt", "The first post\n")
                .with("shared/footer", "From outside the root\n")
                .with("shared/map.sh", variables)
                .with("gophernicus/linked/a.txt", "");
        GANGWAY.site().write("gophernicus/files/latin.txt", "café crème\n".getBytes(ISO_8859_1));
        Map.of("phlog", "../home/ann/phlog", "README.txt", "gophermap", "linked/gophermap", "../../shared/map.sh")
                .forEach((name, target) -> Holes.link(GANGWAY, "gophernicus/" + name, target));
        Map.of(
                        "guestbook/visitors.csv",
                        "666",
                        "guestbook/.entries",
                        "666",
                        "cgi-bin/open",
                        "777",
                        "incoming",
                        "777",
                        "private.txt",
                        "600",
                        "bare/gophermap",
                        "755")
                .forEach((name, mode) -> Holes.chmod(GANGWAY, mode, "gophernicus/" + name));
    }

    @Test
    void aUmnHoleIsServedAsPygopherdServesIt() {
        writeUmnHole();
        String[] unlinked = {"0/robots.txt", "0/secret.txt", "0/.Links", "0/run|a b"};
        int port = Server.freePort();
        Map<String, String> peer;
        try (Server pygopherd = new Server(new ProcessBuilder("/usr/sbin/pygopherd", pygopherdSettings(port)))) {
            pygopherd.awaitPort(port);
            peer = Crawl.of(request -> Wire.ask(port, request), unlinked);
        }
        Map<String, String> ours = crawlGangway("umn", unlinked);

        assertThat(Crawl.differences(peer, ours))
                .containsOnlyKeys("/.Links", "/indented")
                .containsEntry("/indented", List.of("iart", "i   art"));
        assertThat(ours).hasSizeGreaterThan(18).containsEntry("/.Links", Crawl.REFUSED);
        assertThat(ours.get("/")).contains("1From any dot file /far far.example 70", "\niAll about fog.\n");
    }

    /** Debian's own, but on loopback, for any user, and with scripts run as the UMN server runs them. */
    private static String pygopherdSettings(int port) {
        String own =
                "interface = 127.0.0.1\nport = %d\nservername = %s\nadvertisedport = 70".formatted(port, Crawl.HOST);
        GANGWAY.with(
                "pygopherd.conf",
                io(() -> Files.readString(Path.of("/etc/pygopherd/pygopherd.conf")))
                        .replaceFirst("(?m)^port = .*", own)
                        .replaceFirst(
                                "(?m)^root = .*", "root = " + GANGWAY.site().resolve("umn"))
                        .replaceFirst("(?m)^usechroot = .*", "usechroot = no")
                        .replaceFirst("(?m)^logmethod = .*", "logmethod = none")
                        .replaceAll("(?m)^(pidfile|setuid|setgid) = .*", "")
                        .replaceFirst("(?m)^ +file.FileHandler]", " scriptexec.ExecHandler,$0"));
        return GANGWAY.site().resolve("pygopherd.conf").toString();
    }

    private static void writeUmnHole() {
        Map<String, String> files = new HashMap<>();
        files.put(".abstract", "The harbour's hole.\n");
        files.put(
                ".Links",
                """
                Name=Last
                Type=1
                Path=1/
                Host=far.example
                Port=70
                Numb=-1

                Name=Harbour BBS
                Type=8
                Path=guest
                Host=bbs.example
                Port=23
                Abstract=Open all night,\\
                and all day.
                """);
        files.put(".friends", "Name=From any dot file\nType=1\nPath=/far\nHost=far.example\nPort=70\n");
        files.put(
                ".names",
                """
                Path=./lamp.txt
                Name=The lamp
                Numb=1

                Path=./secret.txt
                Type=X

                Path=./log/1992.txt
                Name=Further down

                Path=./run?one two
                Name=With arguments
                Type=0
                """);
        files.put(".profile", "PATH=/bin\nexport PATH\n");
        files.put(".cap/seal.txt", "Name=A seal\nNumb=2\n");
        files.put("fog.txt.abstract", "All about fog.\nIn two lines.\n");
        files.put("log/.abstract", "The old logs.\n");
        files.put("run", "#!/bin/sh\necho \"Location: $# arguments, $* for $REQUEST as $SELECTOR\"\necho\n");
        files.put("mapped/gophermap", "# No comment\n* No listing\n=no include\n0Fog\t/fog.txt\n0Near\tnear.txt\n");
        files.put("indented/gophermap", "   art\n");
        Stream.of(
                        "lamp.txt",
                        "seal.txt",
                        "secret.txt",
                        "fog.txt",
                        "fog.txt~",
                        "robots.txt",
                        "README",
                        "chart.gif",
                        "tides.tar.gz",
                        "page.html",
                        "bin/tool",
                        "log/1992.txt",
                        "log/1993.txt",
                        "log/z/a.txt",
                        "mapped/near.txt")
                .forEach(name -> files.put(name, name + "\n"));
        files.forEach((name, text) -> GANGWAY.with("umn/" + name, text));
    }
}
