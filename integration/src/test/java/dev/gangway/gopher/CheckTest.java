package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import org.junit.jupiter.api.Test;

/** What {@code gangway check} says of a Gopher site. */
class CheckTest {
    private static Run check(Folder site) {
        return Run.gangway("check", site.path());
    }

    @Test
    void namesTheFileAndTheLineOfEachMistake() {
        try (Folder site = new Folder()) {
            site.write("gangway.toml", Holes.SETTINGS)
                    .write("hole/a.txt", "")
                    .write(
                            "hole/gophermap",
                            """
                            1984 was a year of prose, and/or verse.
                            0Fine\ta.txt
                            1Docs    /docs
                            0Gone\tb.txt
                            1Far\t/\tfar.example\tseventy
                            Name\tValue
                            =missing.map
                            - a bullet
                            ~
                            * another bullet
                            """)
                    .write("hole/old/index.gph", "[1|Short|/]\n[1|Home|/|server|port] (new)\n")
                    .write("hole/old/.names", "\nPath=./none\nName=None\n")
                    .write("hole/old/form.ask", "Choose: One? Yes No\nWhat?\n")
                    .write("hole/old/lost.cgi", "#!/no/such/shell\n")
                    .write("hole/old/dos.cgi", "#!/bin/sh\r\necho\r\n");
            assertThat(check(site)
                            .succeeds()
                            .out()
                            .lines()
                            .map(line -> line.replaceFirst("warning: (\\S+ \\S+ \\S+).*", "$1")))
                    .containsExactly(
                            "hole/gophermap:3: this looks like",
                            "hole/gophermap:4: nothing is served",
                            "hole/gophermap:5: \"seventy\" is not",
                            "hole/gophermap:6: the tab makes",
                            "hole/gophermap:7: \"=missing.map\" names no",
                            "hole/gophermap:8: this line hides",
                            "hole/gophermap:9: lists of users",
                            "hole/gophermap:10: the map ends",
                            "hole/old/.names:2: there is no",
                            "hole/old/dos.cgi:1: its #! line",
                            "hole/old/form.ask:1: there is nothing",
                            "hole/old/form.ask:2: this is no",
                            "hole/old/index.gph:1: this link is",
                            "hole/old/index.gph:2: the text after",
                            "hole/old/lost.cgi:1: its interpreter /no/such/shell",
                            "no errors, 15 warnings");
        }
    }

    @Test
    void namesAScriptThatIsNeitherRunNorShown() {
        try (Folder site = new Folder()) {
            site.write("gangway.toml", Holes.SETTINGS)
                    .write("hole/log/gophermap", "=/counter\n")
                    .write("hole/counter", Holes.ECHO)
                    .write("hole/form", Holes.ECHO)
                    .write("hole/form.ask", "Ask: Boat?\n")
                    .write("hole/install.sh", Holes.ECHO);
            assertThat(check(site).succeeds().out())
                    .startsWith("hole/install.sh: warning: is an executable script")
                    .hasLineCount(2);
        }
    }

    @Test
    void findsAListenerWithNothingToServeAndAMissingCertificate() {
        try (Folder site = new Folder()) {
            site.write("gangway.toml", Holes.LISTEN + "[tls]\ncertificate = \"cert.pem\"\nkey = \"key.pem\"\n");
            Run run = check(site);
            assertThat(run.status()).isEqualTo(1);
            assertThat(run.out()).contains("has nothing to serve", "gangway.toml:4: ", "cert.pem does not exist");
        }
    }
}
