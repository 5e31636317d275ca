package dev.gangway.gopher;

import static dev.gangway.gopher.Wire.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code like}, {@code links} and {@code charset}, where no other server is at hand to compare with. */
class HoleSettingsTest {
    private static final Charset CP437 = Charset.forName("cp437");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(Holes.SETTINGS).with("hole/a.txt", "alpha");

    private static String get(String line) {
        return Wire.ask(GANGWAY.port("gopher"), line + "\r\n");
    }

    private static Wire.Sized getNew(String request) {
        try (Wire wire = new Wire(GANGWAY.port("newgopher"))) {
            return wire.send(request + "\r\n").sized();
        }
    }

    /** The comment makes it an edit even if the keys are those of the test before. */
    private static void set(String keys) {
        GANGWAY.edit(Holes.SETTINGS + keys + "\n# " + UUID.randomUUID() + "\n");
    }

    @Test
    void likeGeomyidaeOnlyItsOwnFilesMeanAnything() {
        GANGWAY.with("hole/geo/gophermap", "Not a map here\n")
                .with("hole/geo/a.sh", "#!/bin/sh\necho offered\n")
                .with("hole/geo/b/index.bin", "iready\t\tnull.host\t1\r\n")
                .with("hole/geo/cgi-bin/plain", "text")
                .with("hole/geo/echo.cgi", Holes.ECHO)
                .with("hole/geo/prose.dcgi", "#!/bin/sh\nprintf 'Location: Berlin\\n\\n'\n");
        set("like = \"geomyidae\"");
        assertThat(items(get("/geo")))
                .containsExactly(
                        "0a.sh /geo/a.sh",
                        "1b /geo/b/",
                        "1cgi-bin /geo/cgi-bin/",
                        "0echo.cgi /geo/echo.cgi",
                        "1prose.dcgi /geo/prose.dcgi");
        assertThat(get("/geo/a.sh")).startsWith("#!/bin/sh");
        assertThat(get("/geo/cgi-bin/plain")).isEqualTo("text");
        assertThat(items(get("/geo/b"))).containsExactly("iready");
        assertThat(items(get("/geo/prose.dcgi"))).containsExactly("iLocation: Berlin", "i");
        assertThat(get("/geo/echo.cgi?q").lines())
                .contains("SELECTOR=q", "REQUEST=q", "SEARCHREQUEST=", "SCRIPT_NAME=/echo.cgi");
        assertThat(get("/geo/echo.cgi\twords").lines()).contains("QUERY_STRING=", "SEARCHREQUEST=words");
    }

    @Test
    void likeGophernicusNothingWorldWritableIsRunOrCanRunAnything() {
        GANGWAY.with("hole/ww/gophermap", "=entries\n=open.sh\n=./open.sh 5\nend\n")
                .with("hole/ww/entries", "a visitor\n=echo planted\n")
                .with("hole/ww/open.sh", "#!/bin/sh\necho ran\n")
                .with("hole/ww/map/gophermap", "#!/bin/sh\necho ran\n")
                .with("hole/ww/data.txt", "public")
                .with("hole/ww/data.csv", "private");
        Map.of("entries", "666", "open.sh", "777", "map/gophermap", "777", "data.csv", "666")
                .forEach((name, mode) -> Holes.chmod(GANGWAY, mode, "hole/ww/" + name));
        set("like = \"gophernicus\"");
        assertThat(items(get("/ww"))).containsExactly("ia visitor", "iend");
        assertThat(get("/ww/map")).startsWith("3Permission denied");
        assertThat(get("/ww/data.txt\t+text/csv")).contains("no such view");
        GANGWAY.awaitLog("map/gophermap: is world-writable");
        set("");
        assertThat(get("/ww/data.csv")).isEqualTo("private");
    }

    @Test
    void aKeyThatIsSetWinsOverLike() {
        GANGWAY.with("hole/wins/gophermap", "=echo ran\nend\n").with("wins.txt", "outside");
        Holes.link(GANGWAY, "hole/wins/out", "../../wins.txt");
        set("like = \"gophernicus\"\nshell-includes = false\nlinks = \"inside\"");
        assertThat(items(get("/wins"))).containsExactly("iend");
        assertThat(get("/wins/out")).startsWith("3Selector not found");
    }

    @Test
    void followedLinksLeaveTheRootButReachNothingOfTheSitesOwn() {
        GANGWAY.with("away/open.txt", "open")
                .with("away/closed/a.txt", "the secret")
                .with("away/.dot", "the secret")
                .with("state/a.txt", "the secret");
        Holes.chmod(GANGWAY, "700", "away/closed");
        Map.of(
                        "site",
                        "..",
                        "toml",
                        "../gangway.toml",
                        "kept",
                        "../state/a.txt",
                        "closed",
                        "../away/closed/a.txt",
                        "dot",
                        "../away/.dot")
                .forEach((name, target) -> Holes.link(GANGWAY, "hole/to-" + name, target));
        Holes.chmod(GANGWAY, "755", "state");
        set("links = \"follow\"");
        assertThat(get("/to-site/away/open.txt")).isEqualTo("open");
        assertThat(items(get("/to-site")))
                .contains("1away /to-site/away/")
                .noneMatch(item -> item.contains("state") || item.contains("toml"));
        assertThat(List.of(
                        "/to-toml",
                        "/to-kept",
                        "/to-closed",
                        "/to-dot",
                        "/to-site/gangway.toml",
                        "/to-site/state/a.txt"))
                .allSatisfy(selector -> assertThat(get(selector)).startsWith("3Selector not found"));
        Holes.chmod(GANGWAY, "700", "state");
    }

    @Test
    void theLogGivesTheTrueCauseOfARefusal() {
        GANGWAY.with("why.txt", "")
                .with("hole/why/.dot", "")
                .with("hole/why/map/a", "")
                .with("hole/why/gophermap", "");
        Map.of("out", "../../why.txt", "dangling", "gone", "to-dot", ".dot", "map/gophermap", "../../../why.txt")
                .forEach((name, target) -> Holes.link(GANGWAY, "hole/why/" + name, target));
        Run.of("mkfifo", GANGWAY.site().resolve("hole/why/pipe").toString()).succeeds();
        set("");
        Map.of(
                        "out", "leads out of the root; to serve it, set gopher.links",
                        "dangling", "is a link to nothing",
                        "to-dot", "is a link to a dot file",
                        ".dot", "is a dot file",
                        "map", "leads out of the root",
                        "gophermap", "describes its folder",
                        "pipe", "is a device, a pipe",
                        "none", "there is no such file")
                .forEach((name, cause) -> {
                    assertThat(get("/why/" + name)).startsWith("3");
                    GANGWAY.awaitLog("/why/" + name + ": 40", cause);
                });
    }

    @Test
    void charsetConvertsMapsNamesAndTextButNothingElse() throws IOException {
        String box = "╔══╗\r\n╚╝\r\n";
        GANGWAY.site()
                .write("hole/dos/gophermap", (box + "*\r\n").getBytes(CP437))
                .write("hole/dos/art.txt", box.getBytes(CP437))
                .write("hole/dos/large.txt", box.repeat(10_000).getBytes(CP437))
                .write("hole/dos/art.zip", box.getBytes(CP437))
                .write("hole/dos/new.txt", "ͻ is UTF-8");
        Files.copy(
                GANGWAY.site().resolve("hole/a.txt"), Octets.path(GANGWAY.site().resolve("hole/dos/caf") + "\202"));
        set("charset = \"cp437\"");
        assertThat(items(get("/dos"))).startsWith("i╔══╗", "i╚╝").contains("0café /dos/caf%82");
        assertThat(get("/dos/café")).isEqualTo("alpha");
        assertThat(get("/dos/art.txt")).isEqualTo(box);
        assertThat(get("/dos/art.txt\t+")).isEqualTo("+22\r\n" + box);
        assertThat(getNew("/dos/large.txt")).isEqualTo(new Wire.Sized(220_000, "text/plain", box.repeat(10_000)));
        assertThat(get("/dos/new.txt")).isEqualTo("ͻ is UTF-8");
        assertThat(getNew("/dos/art.zip").size()).isEqualTo(10);
        set("");
        assertThat(getNew("/dos/art.txt").size()).isEqualTo(10);
    }
}
