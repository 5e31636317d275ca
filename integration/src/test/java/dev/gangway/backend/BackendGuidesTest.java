package dev.gangway.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.PhpFpm;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import dev.gangway.testing.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Follows the guides on applications behind Gangway. Their examples are run as printed, with the test's own ports and folders. */
class BackendGuidesTest {
    private static final String LISTENER = "127.0.0.1:8080";
    private static final String APPLICATION = "127.0.0.1:8000";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway("listen.http = \"127.0.0.1:0\"");

    @Test
    void putACacheBeforeAnApplication() {
        Manual guide = new Manual("guides/cache.md");
        int port = Server.freePort();
        Server shop = startApplication(guide, "shop.py", port);
        try (shop) {
            String settings = guide.block("The site", "toml").replace(APPLICATION, "127.0.0.1:" + port);
            apply(settings);
            type(guide, "Find out why a page misses");
            for (String step : List.of("Get a hit", "Let visitors with cookies share the page", "Compress the page")) {
                settings += guide.block(step, "toml");
                apply(settings);
                type(guide, step);
            }
            type(guide, "Purge the page");
        }
    }

    @Test
    void showAnApplicationInsideALayout() {
        Manual guide = new Manual("guides/application-in-a-layout.md");
        int port = Server.freePort();
        Server admin = startApplication(guide, "admin.py", port);
        try (admin) {
            GANGWAY.with("portholes/layout.html", guide.block("The site", "html"));
            apply(guide.block("The site", "toml").replace(APPLICATION, "127.0.0.1:" + port));
            type(guide, "The site");
            type(guide, "Scripts get no layout");
        }
        assertThat(GANGWAY.get("/admin/orders").toString()).contains("The orders cannot be shown now.");
    }

    @Test
    void serveAPhpApplication() {
        Manual guide = new Manual("guides/php.md");
        String page = guide.block("A folder of PHP files", "php");
        GANGWAY.with("wiki/index.php", page)
                .with("blog/public/index.php", page)
                .with("blog/public/assets/site.css", "p {}");
        try (PhpFpm php = new PhpFpm()) {
            for (String heading : List.of("A folder of PHP files", "A front controller")) {
                apply(guide.block(heading, "toml")
                        .replace("unix:/run/php/php-fpm.sock", php.address())
                        .replace("/srv", GANGWAY.site().path().toString()));
                type(guide, "A folder of PHP files");
            }
            assertThat(GANGWAY.get("/assets/site.css").ok()).isEqualTo("p {}");
            // The counts of misses end with their route, and another guide prints those of "/".
            apply("listen.http = \"" + LISTENER + "\"");
        }
    }

    @Test
    void comeFromVarnish() {
        ScriptedBackend.Answer page = call -> call.respond(
                200, "Hats for sale. ".repeat(50), "Content-Type: text/plain", "Cache-Control: max-age=3600");
        try (ScriptedBackend first = ScriptedBackend.http().on("/hats", page);
                ScriptedBackend second = ScriptedBackend.http().on("/hats", page)) {
            // The shared daemon has only an HTTP listener, and a new listener would need a restart.
            apply(new Manual("guides/varnish.md")
                    .block("Coming from Varnish", "toml")
                    .replace("fastcgi = \"unix:/run/gangway/fcgi.sock\"", "http = \"" + LISTENER + "\"")
                    .replace("\"127.0.0.1:3000\"", "\"" + first.address() + "\"")
                    .replace("\"127.0.0.1:3001\"", "\"" + second.address() + "\""));

            GANGWAY.get("/hats?utm_source=mail").ok();
            Reply again = GANGWAY.get("/hats?gclid=1", "Accept-Encoding: gzip");
            assertThat(again.header("Cache-Status")).startsWith("gangway; hit");
            assertThat(again.header("Content-Encoding")).isEqualTo("gzip");

            GANGWAY.client().send("PURGE", "/hats", new byte[0]).ok();
            GANGWAY.get("/hats").ok();
            assertThat(first.calls("/hats")).hasSize(1);
            assertThat(second.calls("/hats")).hasSize(1);
        } finally {
            // The counts of misses end with their route, and another guide prints those of "/".
            apply("listen.http = \"" + LISTENER + "\"");
        }
    }

    private static Server startApplication(Manual guide, String file, int port) {
        GANGWAY.with(file, guide.block("The application", "python"));
        String command = guide.block("The application", "sh").replace(APPLICATION, "127.0.0.1:" + port);
        return new Server(new ProcessBuilder("sh", "-c", "exec " + command)
                        .directory(GANGWAY.site().path().toFile()))
                .awaitPort(port);
    }

    private static void apply(String settings) {
        GANGWAY.edit(settings.replace(LISTENER, "127.0.0.1:0"));
    }

    /** Runs each command of the transcripts under {@code heading}, and asserts that it prints what the guide shows. */
    private static void type(Manual guide, String heading) {
        String transcript = String.join("", guide.blocks(heading, "console"))
                .replace(LISTENER, GANGWAY.address("http"))
                .replace("mysite", ".");
        for (String step : transcript.substring("$ ".length()).split("(?m)^\\$ ", -1)) {
            String[] commandAndOutput = step.split("\n", 2);
            ProcessBuilder shell = Server.gangwayCommand()
                    .command("sh", "-c", commandAndOutput[0])
                    .directory(GANGWAY.site().path().toFile());
            shell.environment().merge("PATH", Checkout.GANGWAY.getParent().toString(), (path, bin) -> bin + ":" + path);
            assertThat(comparable(Run.of(shell).succeeds().out()))
                    .as(commandAndOutput[0])
                    .isEqualTo(comparable(commandAndOutput[1]));
        }
    }

    /** Leaves out the carriage returns of headers, and the seconds that a cached page has left. */
    private static String comparable(String output) {
        return output.replace("\r", "").replaceAll("ttl=\\d+", "ttl=N");
    }
}
