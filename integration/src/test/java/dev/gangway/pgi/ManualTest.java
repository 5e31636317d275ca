package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Follows the manual's pages on portholes, with their examples as they are printed. */
class ManualTest {
    @Test
    void writeAPorthole() {
        Manual manual = new Manual("guides/portal.md");
        try (Gangway gangway = new Gangway("")) {
            Folder site = gangway.site();
            Run.of("rm", site.resolve("gangway.toml").toString()).succeeds();
            Run.gangway("init", site.path()).succeeds();
            String settings = site.read("gangway.toml").replaceAll(":(8080|9000)", ":0");
            gangway.with("gangway.toml", settings).start();

            gangway.with("portholes/layout.html", manual.block("A layout", "html"));
            eventually(() -> assertThat(gangway.get("/").ok()).contains("Hello from Gangway", "No greeting."));

            String python = manual.block("A cached porthole in Python", "python");
            assertThat(python.lines()).hasSizeLessThan(10);
            gangway.with("portholes/greet.py", python)
                    .with("portholes/visits.pl", manual.block("A form and a session in Perl", "perl"))
                    .with("portholes/kernel.cgi", manual.block("Plain shell", "sh"))
                    .with(
                            "portholes/tally.sh",
                            manual.blocks("Plain shell", "sh").get(1))
                    .edit(settings.replace(
                            "page = \"layout\"\n",
                            "page = \"layout\"\n" + manual.block("A form and a session in Perl", "toml")));
            eventually(() ->
                    assertThat(gangway.get("/").ok()).contains("Hello, Ada", "Pressed 0 times", "Linux", "Answer 3."));

            Client visitor = gangway.client();
            String greeting = visitor.get("/").ok().replaceAll("(?s).*(Hello, Ada[^<]*).*", "$1");
            visitor.get("/?_pgi_front=visits");
            visitor.post("/?_pgi_front=visits", "");
            assertThat(visitor.post("/?_pgi_front=visits", "").ok()).contains("Pressed 2 times");
            assertThat(visitor.get("/").ok()).contains(greeting, "Pressed 2 times");
            gangway.with("portholes/account.py", manual.block("Logging in", "python"))
                    .with("portholes/layout.html", "<pgi-head/><pgi-include pgi-name=account />")
                    .edit(site.read("gangway.toml").replace("[\"visits\"]", "[\"visits\", \"account\"]"));
            eventually(() -> assertThat(visitor.get("/").ok()).contains("You are a stranger."));
            assertThat(visitor.post("/?_pgi_front=account", "name=Ann_Lee").ok())
                    .contains("You are Ann_Lee.");
            assertThat(visitor.post("/?_pgi_front=account", "name=").ok()).contains("You are a stranger.");
            String instances = "Two instances, and a fragment that refreshes";
            gangway.with("portholes/score.py", manual.block(instances, "python"))
                    .with("portholes/layout.html", "<pgi-head/>" + manual.block(instances, "html"))
                    .edit(site.read("gangway.toml").replace("\"account\"]", "\"account\", \"score\"]"));
            eventually(() -> assertThat(visitor.get("/").ok()).contains("\"?_pgi_front=score&amp;_pgi_at=p-away\""));
            assertThat(visitor.post("/?_pgi_front=score&_pgi_at=p-away", "").ok())
                    .contains("Home: 0", "Away: 1");
            assertThat(Run.gangway("check", site.path()).out()).isEqualTo("no errors, no warnings\n");
        }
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
                .with("portholes/layout.html", manual.block("Inclusion", "html").replace("\"news\"", "\"r-main\""))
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
