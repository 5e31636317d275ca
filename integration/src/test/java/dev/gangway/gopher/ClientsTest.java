package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The demo's hole, in other people's clients and in {@code gangway get}. */
class ClientsTest {
    private static final Gangway DEMO = new Gangway("");

    /** With a strict umask, which the copy of the hole must not inherit. */
    @BeforeAll
    static void start() {
        ProcessBuilder demo = Server.gangwayCommand("demo", "--any-ports");
        List<String> command = new ArrayList<>(List.of("sh", "-c", "umask 077; exec \"$@\"", "sh"));
        command.addAll(demo.command());
        DEMO.start(demo.command(command));
    }

    @AfterAll
    static void stop() {
        DEMO.close();
    }

    private static String gopher(String path) {
        return "gopher://" + DEMO.address("gopher") + path;
    }

    private static String newGopher(String path) {
        return "newgopher://" + DEMO.address("newgopher") + path;
    }

    private static String curl(String path) {
        return Run.of("curl", "-sS", "--noproxy", "*", gopher(path)).succeeds().out();
    }

    private static String lynx(String path) {
        return Run.of("lynx", "-dump", gopher(path)).succeeds().out();
    }

    @Test
    void curlFetchesMenusTextAndSearches() {
        assertThat(curl("/"))
                .startsWith("iPort Gangway\t")
                .contains("iThe harbour clock says ")
                .endsWith("\r\n.\r\n");
        assertThat(curl("/0/tides.en.txt"))
                .startsWith("Tides at the harbour steps\n")
                .endsWith("low water.\n");
        assertThat(curl("/7/cgi-bin/search%09grey%20seal")).startsWith("0The seal on pontoon B\t/logbook/seal.txt\t");
        assertThat(curl("/7/cgi-bin/knots%09reef")).contains("iRight over left", "1Back to the harbour\t/\t");
    }

    @Test
    void lynxBrowsesSearchesAndReadsTheNews() {
        assertThat(lynx("/")).contains("Mind the wet steps", gopher("/1/news"), gopher("/7/cgi-bin/search"));
        assertThat(lynx("/7/cgi-bin/search?grey+seal"))
                .contains("The seal on pontoon B")
                .doesNotContain("fog");
        assertThat(lynx("/1/news")).contains("The harbour office now answers over Gopher");
    }

    @Test
    void theUmnClientBrowsesChoosesAViewAndSubmitsAForm() {
        try (Terminal gopher = new Terminal("gopher 127.0.0.1 " + DEMO.port("gopher"))) {
            gopher.see("Press RETURN").type("Enter");
            gopher.choose("Harbour news").see("winter ferry timetable").type("u");
            gopher.choose("Tide table")
                    .choose("text/plain Fran")
                    .see("Pleine mer")
                    .type("u");
            gopher.choose("Search this hole").see("Words to search for").type("grey seal", "Enter");
            gopher.choose("The seal on pontoon B").see("whatever she claims").type("u");
            gopher.see("Press ? for Help").type("u");
            gopher.choose("Book a mooring")
                    .see("Name of the boat?")
                    .type("Puffin", "Tab", "Space", "Tab", "Space", "Tab", "C-x");
            gopher.see("A place at the pontoon is held for Puffin.").see("Shore power will be laid on.");
        }
    }

    @Test
    void getSpeaksGopherAndGopherPlus() {
        assertThat(Run.gangway("get", gopher("/7/cgi-bin/search%09fog"))
                        .succeeds()
                        .out())
                .isEqualTo(curl("/7/cgi-bin/search%09fog"));
        assertThat(Run.gangway("get", gopher("/0/tides.en.txt"), "--plus", "+text/csv")
                        .succeeds()
                        .out())
                .startsWith("day,high water");
        assertThat(Run.gangway("get", gopher("/0/tides.en.txt%09%09!+ABSTRACT"))
                        .succeeds()
                        .out())
                .startsWith("+INFO: 0Tide table")
                .endsWith("navigation.\r\n");
        DEMO.with("answers", "Tern\nouter buoys\n0\n");
        assertThat(Run.gangway(
                                "get",
                                gopher("/0/cgi-bin/mooring"),
                                "--data",
                                DEMO.site().resolve("answers"))
                        .succeeds()
                        .out())
                .startsWith("A place at the outer buoys is held for Tern.");
    }

    @Test
    void getSpeaksNewGopher() {
        assertThat(Run.gangway("get", newGopher("/cgi-bin/knots"), "-i")
                        .succeeds()
                        .out())
                .matches("(?s)\\d+\tapplication/x-interactive\r\ns\tShow me\t/cgi-bin/knots\r\n.*Knot: \n");
        DEMO.with("edited", "Knot: bowline\n");
        ProcessBuilder post = Server.gangwayCommand("get", newGopher("/cgi-bin/knots"), "--data", "-");
        assertThat(Run.of(post.redirectInput(DEMO.site().resolve("edited").toFile()))
                        .succeeds()
                        .out())
                .startsWith("i\tMake a small loop.");
        assertThat(Run.gangway("get", newGopher("/tides.en.txt"), "--range", "0-4")
                        .succeeds()
                        .out())
                .isEqualTo("Tides");
        assertThat(Run.gangway("get", newGopher("/logbook"), "--range", "0-0")
                        .succeeds()
                        .out())
                .matches("\\d+\ttext/x-menu\r\n");
    }

    @Test
    void getFailsWithTheServersMessage() {
        assertThat(List.of(
                        Run.gangway("get", gopher("/0/none")),
                        Run.gangway("get", gopher("/0/none"), "--plus", "+"),
                        Run.gangway("get", newGopher("/none"))))
                .allSatisfy(run -> {
                    assertThat(run.status()).isEqualTo(1);
                    assertThat(run.out()).isEmpty();
                    assertThat(run.err())
                            .startsWith("gangway: the server says: ")
                            .endsWith("Selector not found\n");
                });
    }
}
