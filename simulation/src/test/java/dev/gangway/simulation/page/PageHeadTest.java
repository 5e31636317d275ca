package dev.gangway.simulation.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Simulation;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What documents have in their heads reaches the page, or the log, the trace and the check say why not. */
class PageHeadTest {
    private static final String MAIN = "<pgi-include pgi-name=r-main />";
    private static final String DOCUMENT =
            "<html><head><title>%s</title><link href=a><style>%s</style></head><body>%s</body></html>";

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "<title>Site</title><pgi-head/>|" + MAIN + "|<pgi-include pgi-name=side />")
            .file("portholes/headless.html", "<title>Site</title>" + MAIN)
            .file(
                    "portholes/inline.html",
                    "<svg><title>Icon</title></svg><title>A <pgi-include pgi-name=word /></title>")
            .file("portholes/word.html", "word")
            .file("portholes/open.html", "<!-- never closed")
            .start(
                    """
            porthole.unstripped.strip = false
            route = [
              { path = "/app", page = "layout", names = { r-main = "app" } },
              { path = "/sent", page = "layout", names = { r-main = "sent" } },
              { path = "/inline", page = "layout", names = { r-main = "inline" } },
              { path = "/untitled", page = "layout", names = { r-main = "word" } },
              { path = "/headless", page = "headless", names = { r-main = "app" } },
              { path = "/open", page = "layout", names = { r-main = "open" } },
              { path = "/root", page = "side" },
            ]
            """);

    @BeforeEach
    void scriptThePortholes() {
        site.cgiPorthole("sent").answers("sent", "X-Head: <link%20a><title>Sent</title>");
        site.cgiPorthole("side").answers("<title>Side</title><base href=/side/><meta name=side>side");
        site.cgiPorthole("unstripped").answers(DOCUMENT.formatted("Whole", "w", "whole"));
        site.cgiPorthole("app")
                .answers("<html><head><meta charset=utf-8><title>App</title><base href=/app/><meta name=robots></head>"
                        + "<body onload=go()>app</body><script>late</script></html>");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            textBlock =
                    """
            /app;      <title>App</title><base href=/app/><meta name=robots><meta name=side>|app<script>late</script>|side
            /sent;     <title>Sent</title><link a><meta name=side>|sent|side
            /inline;   <title>A word</title><meta name=side>|<svg><title>Icon</title></svg>|side
            /untitled; <title>Site</title><meta name=side>|word|side
            /headless; <title>App</title>app<script>late</script>
            """)
    void aPageHasOneTitleAndWhatItsFragmentsBrought(String path, String page) {
        assertThat(site.get(path).ok().replace("\n", "")).isEqualTo(page);
    }

    @Test
    void theHeadGetsThePrimarysTitleAndEveryonesStylesOnce() {
        site.file(
                "portholes/layout.html",
                "<pgi-head/>[" + MAIN + "]<pgi-include pgi-name=side />|<pgi-include pgi-name=unstripped />");
        site.porthole("app").answers(DOCUMENT.formatted("Main", "m", "main"), "X-Head: %3Cmeta%20x%3E");
        site.porthole("side").answers(DOCUMENT.formatted("Side", "s", "side"));
        assertThat(site.get("/app").ok())
                .startsWith(
                        "<title>Main</title>\n<link href=a>\n<style>m</style>\n<meta x>\n<style>s</style>\n[main]side|<html><head>");
    }

    @Test
    void theRootIsNotStripped() {
        site.porthole("side").answers(DOCUMENT.formatted("Side", "s", "side"));
        assertThat(site.get("/root").ok()).startsWith("<html><head><title>Side");
    }

    @Test
    void whatIsLeftOutIsAccountedFor() {
        Stream.of("/headless", "/headless", "/open")
                .forEach(path -> site.get(path).ok());
        site.assertLogged("WARN", "porthole open", "inside a comment");
        site.assertLogged("WARN", "porthole app", "onload");
        site.assertLogged("WARN", "porthole app", "no <pgi-head/>");
        assertThat(site.trace("/headless").toString()).contains("no <pgi-head/>");
        assertThat(site.trace("/app").toString()).contains("not the primary").doesNotContain("no <pgi-head/>");
        assertThat(site.check().toString())
                .contains("portholes/headless.html", "no <pgi-head/>", "head of app")
                .doesNotContain("layout.html");
    }
}
