package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Follows the manual's pages on portholes, with their examples as they are printed. */
class ManualTest {
    private static final String EXAMPLE = "The example";

    /** The guides continue one site, so they share one daemon. */
    @Test
    void buildAPortalAndAddToIt() {
        try (Gangway gangway = new Gangway("")) {
            Folder site = gangway.site();
            Run.of("rm", site.resolve("gangway.toml").toString()).succeeds();
            Run.gangway("init", site.path()).succeeds();
            gangway.with("gangway.toml", site.read("gangway.toml").replaceAll(":(8080|9000)", ":0"))
                    .start();

            buildThePortal(gangway);
            addWhatTheOtherGuidesPrint(gangway);
            postTheForm(gangway.client());
            logInAndOut(gangway.client());
            refreshOneFragment(gangway);
            assertThat(gangway.get("/?name=Ada").ok())
                    .contains("The bridge is closed.", "Fog is expected.", "Linux", "Ahoy, Ada.")
                    .containsPattern("Answer \\d+\\.")
                    .containsPattern("(?s)/assets/notice.css.*</head>")
                    .containsOnlyOnce("notice.css");
            assertThat(gangway.get("/assets/notice.css").ok()).contains(".notice");
            Reply report = gangway.get("/report");
            assertThat(report.header("X-Accel-Buffering")).isEqualTo("no");
            assertThat(report.ok()).containsSubsequence("Today's report", "Twelve ships");
            assertThat(Run.gangway("check", site.path()).out()).isEqualTo("no errors, no warnings\n");
        }
    }

    private static void buildThePortal(Gangway gangway) {
        Manual guide = new Manual("guides/portal.md");
        gangway.with("portholes/layout.html", guide.block("Write the layout", "html"));
        eventually(() -> assertThat(gangway.get("/").ok()).contains("Hello from Gangway", "No greeting."));

        List<String> portholes = guide.blocks("Write three portholes", "python");
        assertThat(portholes.get(0).lines()).hasSizeLessThan(10);
        gangway.with("portholes/news.py", portholes.get(0))
                .with("portholes/clock.py", portholes.get(1))
                .with("portholes/greeting.py", portholes.get(2));
        eventually(() -> assertThat(gangway.get("/").ok()).contains("Hello, stranger.", "from Hull", "It is now"));

        String heading = "See where each fragment came from";
        Run render = Run.gangway(Stream.of(guide.block(heading, "sh").strip().split(" "))
                        .skip(1)
                        .map(word -> word.equals("mysite") ? gangway.site().path() : word)
                        .toArray())
                .succeeds();
        assertThat(render.out()).contains("Hello, ann.");
        // The guide narrows the trace's columns and cuts its lines short, and the times differ from run to run.
        assertThat(render.err())
                .containsSubsequence(guide.block(heading, "text").strip().split("(\\s{2,}|\\s*…\\s*|[\\d.]+ ms)+"));
    }

    private static void addWhatTheOtherGuidesPrint(Gangway gangway) {
        Manual forms = new Manual("guides/forms.md");
        Manual login = new Manual("guides/logging-in.md");
        Manual refreshing = new Manual("guides/refreshing.md");
        Manual styles = new Manual("guides/style-sheets.md");
        Manual shell = new Manual("guides/shell-porthole.md");
        Manual streaming = new Manual("guides/streaming.md");
        String includes = Stream.of(forms, login, refreshing, styles, shell)
                .map(guide -> guide.block(EXAMPLE, "html"))
                .collect(joining("", "", "<pgi-include pgi-name=ahoy /></body>"));
        String front = (forms.block(EXAMPLE, "toml") + login.block(EXAMPLE, "toml")).replace("]\nfront = [", ", ");
        Folder site = gangway.site();
        gangway.with("portholes/note.py", forms.block(EXAMPLE, "python"))
                .with("portholes/account.py", login.block(EXAMPLE, "python"))
                .with("portholes/gauge.py", refreshing.block(EXAMPLE, "python"))
                .with("portholes/notice.py", styles.block(EXAMPLE, "python"))
                .with("assets/notice.css", styles.block(EXAMPLE, "css"))
                .with("portholes/kernel.cgi", shell.block(EXAMPLE, "sh"))
                .with("portholes/tally.sh", shell.blocks(EXAMPLE, "sh").get(1))
                .with("portholes/report.html", streaming.block(EXAMPLE, "html"))
                .with("portholes/totals.cgi", streaming.block(EXAMPLE, "sh"))
                .with("portholes/ahoy.pl", new Manual("reference/kits.md").block("A porthole in Perl", "perl"))
                .with(
                        "portholes/layout.html",
                        site.read("portholes/layout.html").replace("</body>", includes))
                .edit(site.read("gangway.toml").replace("path = \"/\"\n", "path = \"/\"\n" + front)
                        + streaming.block(EXAMPLE, "toml"));
        eventually(() -> assertThat(gangway.get("/").ok()).contains("Your note", "Log in", "Ahoy, stranger."));
    }

    private static void postTheForm(Client visitor) {
        Reply refused = visitor.post("/?_pgi_front=note", "text=");
        assertThat(refused.status()).isEqualTo(422);
        assertThat(refused.text()).contains("Write 1 to 40 characters.", "from Hull");
        assertRedirectsHome(visitor.post("/?_pgi_front=note", "text=Tar"));
        assertThat(visitor.get("/").ok()).contains("value=\"Tar\"");
    }

    private static void logInAndOut(Client visitor) {
        assertThat(visitor.post("/?_pgi_front=account", "name=").text()).contains("Give a name");
        assertRedirectsHome(visitor.post("/?_pgi_front=account", "name=Ann_Lee"));
        visitor.post("/?_pgi_front=note", "text=Tar");
        assertThat(visitor.get("/").ok()).contains("Hello, Ann_Lee.", "Log out Ann_Lee", "Tar");
        assertRedirectsHome(visitor.post("/?_pgi_front=account", "leave=1"));
        assertThat(visitor.get("/").ok()).contains("Hello, stranger.").doesNotContain("Tar");
    }

    private static void assertRedirectsHome(Reply reply) {
        assertThat(reply.status()).isEqualTo(303);
        assertThat(reply.header("Location")).isEqualTo("/");
    }

    private static void refreshOneFragment(Gangway gangway) {
        assertThat(gangway.get("/").ok()).contains("data-refresh=\"/?_pgi_only=p-south\"");
        assertThat(gangway.get("/?_pgi_only=p-south").ok()).matches("<p [^>]*>The South gauge[^<]*</p>");
        // The guide prints the demo's own script.
        assertThat(Checkout.TOP.resolve("felix-config/src/dist/share/demo/assets/refresh.js"))
                .hasContent(new Manual("guides/refreshing.md").block(EXAMPLE, "js"));
    }

    @Test
    void theConversation() {
        Manual manual = new Manual("reference/pgi.md");
        String transcript = manual.block("The conversation", "text");
        Function<String, List<String>> side = mark -> transcript
                .lines()
                .filter(line -> line.startsWith(mark))
                .map(line -> line.substring(1).strip())
                .toList();
        try (Gangway gangway = new Gangway(
                        settings("", "", new Manual("reference/settings.md").block("[[route]]", "toml")))
                .with(
                        "portholes/layout.html",
                        new Manual("reference/pages.md")
                                .block("Includes", "html")
                                .replace("\"news\"", "\"r-main\""))
                .with("portholes/clock.html", "noon")
                .with("portholes/news", "#!/bin/sh\ncat ../said\ncat >../heard\n")
                .with("said", String.join("\n", side.apply(">")) + "\n")
                .start()) {
            assertThat(gangway.get("/news").ok()).isEqualTo("Ahoy.\n\nnoon\n");
            eventually(() -> assertThat(gangway.site().read("heard").lines()).containsSubsequence(side.apply("<")));
            assertThat(gangway.log()).doesNotContain("WARN");
        }
    }
}
