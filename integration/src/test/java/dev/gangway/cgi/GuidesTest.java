package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Follows the guides to fcgiwrap, sandboxes, warm starts and Gopher, with their commands as they are printed. */
class GuidesTest {
    private final Folder folder = new Folder();
    private final int port = Server.freePort();

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void runCgiProgramsInPlaceOfFcgiwrap() {
        Manual guide = new Manual("guides/fcgiwrap.md");
        List<String> commands = guide.blocks("Try it", "sh");
        String user = System.getProperty("user.name").equals("root") ? "user root;\n" : "";
        run(commands.get(0));
        folder.write("nginx.conf", user + local(guide.block("Try it", "nginx")));

        try (Server wrap = start(commands.get(1));
                Server nginx = start(commands.get(2))) {
            awaitReady(wrap);
            nginx.awaitPort(port);
            assertThat(run(commands.get(3))).isEqualTo(guide.block("Try it", "text"));

            run("chmod -x /tmp/try-wrap/cgi-bin/hello");
            assertThat(run(commands.get(3))).contains("403");
            Patience.eventually(() -> assertThat(wrap.err()).contains("cgi-bin/hello", "chmod"));
        }
    }

    @Test
    void confineAProgram() {
        Manual guide = new Manual("guides/confining.md");
        List<String> commands = guide.blocks("Find what the program needs", "sh");
        List<String> outputs = guide.blocks("Find what the program needs", "text");
        makeSite(guide, "Make a site");

        String denials = run(commands.get(0));
        assertThat(denials.strip()).isEqualTo(outputs.get(0).strip());

        String line = denials.substring(denials.indexOf("sandbox = "));
        folder.write("mysite/gangway.toml", folder.read("mysite/gangway.toml").replace("sandbox = true", line));
        assertThat(run(commands.get(1))).isEqualTo(outputs.get(1));
    }

    @Test
    void startAProgramWarm() {
        Manual guide = new Manual("guides/warm-start.md");
        String curl = guide.blocks("Warm a script", "sh").get(1);
        List<String> outputs = guide.blocks("Warm a script", "text");
        makeSite(guide, "Warm a script");

        try (Server gangway = start("gangway serve mysite")) {
            awaitReady(gangway);
            assertThat(run(curl)).isEqualTo(outputs.get(0));
            Patience.eventually(() -> assertThat(gangway.err()).contains(outputs.get(1)));
            assertThat(run(curl.replace("Ada", "Bo"))).isEqualTo(outputs.get(0).replace("Ada", "Bo"));
        }
    }

    @Test
    void serveAGopherHoleAndMoveOne() {
        Manual guide = new Manual("guides/gopher-hole.md");
        String link = "0Ferry times\t/ferry.txt\t127.0.0.1\t" + port + "\r\n";
        List<String> curls = guide.blocks("Make the hole", "sh").get(1).lines().toList();
        makeSite(guide, "Make the hole");

        try (Server gangway = start("gangway serve mysite")) {
            awaitReady(gangway);
            assertThat(run(curls.get(0))).contains("iWelcome to the harbour.", "7Search the times\t/cgi-bin/search");
            assertThat(run(curls.get(1))).isEqualTo("The ferry leaves at nine.\n");
            assertThat(run(curls.get(2))).startsWith(link);
            assertThat(run(curls.get(2).replace("%09ferry", "%09tram"))).startsWith("iNothing was found.");

            folder.write(
                    "mysite/gangway.toml",
                    local(new Manual("guides/gopher-migration.md")
                                    .block("Serve the hole beside the old server", "toml"))
                            .replace("/var/gopher", "gopher"));
            folder.write("mysite/gopher/gophermap", "=echo A shell command ran.\n");
            Patience.eventually(() -> assertThat(run(curls.get(0))).contains("iA shell command ran."));
        }
    }

    private void makeSite(Manual guide, String heading) {
        run(guide.block(heading, "sh"));
        folder.write("mysite/gangway.toml", local(guide.block(heading, "toml")));
    }

    /** The guide's text with this test's folder and port in it. */
    private String local(String text) {
        return text.replaceAll(":(8080|8081|7070)", ":" + port)
                .replace("/tmp/try-wrap", folder.path().toString());
    }

    private ProcessBuilder shell(String commands) {
        ProcessBuilder shell = Server.gangwayCommand()
                .command("sh", "-ec", local(commands))
                .directory(folder.path().toFile());
        shell.environment().put("PATH", Checkout.DISTRIBUTION.resolve("bin") + ":" + System.getenv("PATH"));
        return shell;
    }

    private String run(String commands) {
        return Run.of(shell(commands)).succeeds().out();
    }

    private Server start(String command) {
        return new Server(shell("exec " + command));
    }

    private static void awaitReady(Server gangway) {
        gangway.awaitReady(() -> gangway.out().contains("gangway ready"));
    }
}
