package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code gangway check} says of a hole that comes from another server. */
class MigrationCheckTest {
    private static String check(Folder site, String keys) {
        return Run.gangway(
                        "check",
                        site.write("gangway.toml", Holes.SETTINGS + keys).path())
                .succeeds()
                .out();
    }

    @Test
    void recognisesAGophernicusHoleAndIsContentOnceItIsSetUp() throws IOException {
        try (Folder site = new Folder()) {
            site.write("hole/gophermap", "=./recent.sh 5\n0Source\trecent.sh\n1Phlog\tphlog\n")
                    .write("hole/recent.sh", Holes.ECHO)
                    .write("hole/visitors.csv", "")
                    .write("ann/a.txt", "");
            site.write("hole/art.txt", "title\n╔══╗\n".getBytes(Charset.forName("cp437")));
            Run.of("chmod", "666", site.resolve("hole/visitors.csv").toString()).succeeds();
            Files.createSymbolicLink(site.resolve("hole/phlog"), Path.of("../ann"));
            assertThat(check(site, ""))
                    .contains(
                            "set like = \"gophernicus\" in [gopher]",
                            "hole/gophermap runs a command",
                            "hole/visitors.csv: warning: is world-writable",
                            "hole/phlog: warning: is a link that leads out of the root",
                            "hole/art.txt:2: warning: this is neither UTF-8");
            assertThat(check(site, "like = \"gophernicus\"\ncharset = \"cp437\"\n"))
                    .doesNotContain("warning:");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "geomyidae, index.gph, '[0|Source|tool.sh|server|port]'",
        "umn, .friends, 'Name=Far;Type=1;Path=/;Host=far.example'"
    })
    void recognisesTheOtherServersHoles(String like, String name, String lines) {
        try (Folder site = new Folder()) {
            site.write("hole/" + name, lines.replace(';', '\n')).write("hole/tool.sh", Holes.ECHO);
            assertThat(check(site, "")).contains("set like = \"" + like + "\" in [gopher]");
        }
    }

    @Test
    void findsALinkWithOneSpaceForItsTab() {
        try (Folder site = new Folder()) {
            site.write(
                            "hole/gophermap",
                            "1Subdir subdir\n0Notes my notes\n1984 saw the first subdir\nit is a subdir\n1Nothing there\n")
                    .write("hole/subdir/a.txt", "")
                    .write("hole/my notes", "");
            assertThat(check(site, "").lines().map(line -> line.split(": warning: this looks like a link", 2)[0]))
                    .containsExactly("hole/gophermap:1", "hole/gophermap:2", "no errors, 2 warnings");
        }
    }

    @Test
    void refusesWrongValues() {
        try (Folder site = new Folder()) {
            site.write(
                    "gangway.toml",
                    Holes.SETTINGS + "like = \"apache\"\ncharset = \"utf-16\"\nlinks = true\nusers = \"/home\"\n");
            Run run = Run.gangway("check", site.path());
            assertThat(run.status()).isEqualTo(1);
            assertThat(run.out() + run.err())
                    .contains(
                            "gopher.like is not", "gopher.charset is not", "gopher.links is not", "gopher.users needs");
        }
    }
}
