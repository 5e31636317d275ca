package dev.gangway.site;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.net.ConnectException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code init}, {@code check}, {@code render} and {@code serve}, as an operator meets them. */
class CommandLineTest {
    @Test
    void initWritesASiteThatChecksAndRendersAndIsNeverOverwritten() {
        try (Folder parent = new Folder()) {
            Path site = parent.resolve("my site");
            Run.gangway("init", site).succeeds();
            assertThat(Run.gangway("check", site).succeeds().out()).isEqualTo("no errors, no warnings\n");

            Run render = Run.gangway("render", site, "/?token=1", "--trace", "--repeat=3")
                    .succeeds();
            assertThat(render.out()).contains("<title>Hello from Gangway</title>", "<h1>Hello from Gangway</h1>");
            assertThat(render.err())
                    .containsPattern(
                            "r-main = welcome +cgi +[\\d.]+ ms  hit: product g-view, by the rule .*; varies by .*\n +withheld: .*REMOTE_ADDR.*kv\\(token\\)");
            assertThat(Run.gangway("render", site, "/", "--trace").err())
                    .contains("uncached: its sales lines were not known");
            assertThat(site.resolve("state")).doesNotExist();

            assertThat(Run.gangway("init", site))
                    .returns(1, Run::status)
                    .extracting(Run::err)
                    .asString()
                    .contains("not an empty folder");
        }
    }

    @Test
    void checkNamesEachMistakeWithItsPlaceAndRemedy() {
        try (Folder site = new Folder()) {
            site.write(
                            "gangway.toml",
                            """
                            [[route]]
                            path = "/"
                            page = "layout"
                            names = { r-main = "nws" }
                            [porthole.news]
                            sales = ["g-view; last-checked=soon"]
                            """)
                    .write(
                            "portholes/layout.html",
                            """
                            <pgi-include pgi-name="r-main"/>
                            <pgi-include pgi-name="clok"/>
                            <pgi-include pgi-name="news" pgi-x="1"/>
                            <pgi-include pgi-name="news">
                            """)
                    .write("portholes/news", "#!/bin/sh\r\n")
                    .write("portholes/form.cgi", "echo")
                    .write("portholes/notes.txt", "no porthole, and no mistake");
            Run check = Run.gangway("check", site.path());
            assertThat(check.status()).isEqualTo(1);
            assertThat(check.out().lines())
                    .satisfiesExactlyInAnyOrder(
                            line -> assertThat(line)
                                    .startsWith("gangway.toml:5: porthole.news has a bad sales line at column 22"),
                            line -> assertThat(line).startsWith("gangway.toml:1: there is no porthole nws; add it"),
                            line -> assertThat(line)
                                    .isEqualTo("portholes/form.cgi: not executable; run chmod +x on it"),
                            line -> assertThat(line).startsWith("portholes/layout.html:2: there is no porthole clok"),
                            line -> assertThat(line)
                                    .startsWith("portholes/layout.html:3: the argument pgi-x starts with pgi-"),
                            line -> assertThat(line)
                                    .startsWith("portholes/layout.html:4: warning: this include has no end tag"),
                            line -> assertThat(line).startsWith("portholes/news: its #! line ends in CRLF"),
                            line -> assertThat(line).isEqualTo("6 errors, 1 warning"));
        }
    }

    @Test
    void checkWarnsOfCgiProgramsThatCannotRun() {
        try (Folder site = new Folder()) {
            site.write("gangway.toml", "route = [{ path = '/', cgi = 'bin', interpreters = { php = '/bin/sh' } }]")
                    .write("bin/dos", "#!/bin/sh\r\n")
                    .write("bin/more/typo", "#!/usr/bin/pythn\n")
                    .write("bin/plain.cgi", "echo")
                    .write("bin/fine", "#!/bin/sh\n")
                    .write("bin/data.txt", "no program")
                    .write("bin/page.php", "#!/ignored\n")
                    .write("bin/.git/hook", "#!/never/run\n");
            assertThat(Run.gangway("check", site.path())
                            .succeeds()
                            .out()
                            .replaceAll(";.*", "")
                            .lines())
                    .containsExactly(
                            "bin/dos: warning: its #! line ends in CRLF",
                            "bin/more/typo: warning: its interpreter /usr/bin/pythn does not exist",
                            "bin/plain.cgi: warning: not executable",
                            "no errors, 3 warnings");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "render x / --repeat 0",
                "render x news",
                "get localhost",
                "help nothing",
                "front nginx x --protocol ajp",
                "front nginx x --listen no"
            })
    void wrongArgumentsExitWithTwo(String line) {
        Run run = Run.gangway((Object[]) line.split(" ", -1));
        assertThat(run.status()).as(run.err()).isEqualTo(2);
        assertThat(run.err()).startsWith("gangway: ").hasLineCount(1);
    }

    @Test
    void helpDescribesACommand() {
        assertThat(Run.gangway("help", "render").succeeds().out()).contains("--trace");
    }

    @Test
    void serveRefusesWithTheCause() {
        try (Gangway first = new Gangway("[listen]\nfastcgi = 0\n").start();
                Folder second = new Folder()) {
            assertThat(refusal(second.path())).contains("has no gangway.toml");
            assertThat(refusal(first.site().path())).contains("is being served already");
            second.write("gangway.toml", "[listen]\nfastgci = 9000\n");
            assertThat(refusal(second.path()))
                    .contains("gangway.toml:2: unknown key listen.fastgci; did you mean fastcgi?");
            second.write("gangway.toml", "[listen]\nfastcgi = " + first.port("fastcgi"));
            assertThat(refusal(second.path())).contains("cannot open the fastcgi listener", "Address already in use");
            second.write("gangway.toml", "[listen]\nfastcgi = \"unix:gangway.toml\"");
            assertThat(refusal(second.path())).contains("a file that is no socket is in the way");
        }
    }

    private static String refusal(Path site) {
        Run serve = Run.gangway("serve", site);
        assertThat(serve.status()).isEqualTo(1);
        assertThat(serve.err()).doesNotContain("\tat ", "Exception");
        return serve.err();
    }

    @Test
    void termFinishesTheRequestsUnderWayAndLeavesNoChild() {
        try (Gangway gangway = new Gangway(
                        "[listen]\nhttp = 0\n[[route]]\npath = \"/\"\npage = \"slow\"\n[porthole.slow]\ntimeout = \"1m\"")
                .with(
                        "portholes/slow",
                        """
                        #!/usr/bin/perl
                        use Porthole;
                        serve sub { open my $begun, '>', '../begun'; select undef, undef, undef, 0.01 until -e '../go'; $_[1]->html('whole') };
                        """)
                .start()) {
            Client client = gangway.client();
            CompletableFuture<Reply> page = CompletableFuture.supplyAsync(() -> client.get("/"));
            eventually(() -> assertThat(gangway.site().resolve("begun")).exists());
            List<ProcessHandle> children = gangway.children();

            gangway.server().process().destroy();
            eventually(() -> assertThatThrownBy(() -> client.connect().close()).isInstanceOf(ConnectException.class));
            gangway.with("go", "");

            assertThat(page.join().ok()).isEqualTo("whole");
            assertThat(gangway.server().stop()).isZero();
            assertThat(children).isNotEmpty().noneMatch(ProcessHandle::isAlive);
        }
    }
}
