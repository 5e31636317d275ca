package dev.gangway.pgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Run;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What documents have in their heads reaches the page, or the log, the trace and {@code check} say why not. */
class PageHeadTest {
    private static final String MAIN = "<pgi-include pgi-name=r-main />";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen.http = 0
                    route = [
                      { path = "/app", page = "layout", names = { r-main = "app" } },
                      { path = "/headless", page = "headless", names = { r-main = "app" } },
                      { path = "/open", page = "layout", names = { r-main = "open" } },
                    ]
                    """)
            .with("portholes/layout.html", "<title>Site</title><pgi-head/>|" + MAIN + "|<pgi-include pgi-name=side />")
            .with("portholes/headless.html", "<title>Site</title>" + MAIN)
            .with("portholes/open.html", "<!-- never closed")
            .with("portholes/side.cgi", cgi("<title>Side</title><base href=/side/><meta name=side>side"))
            .with(
                    "portholes/app.cgi",
                    cgi("<html><head><meta charset=utf-8><title>App</title><base href=/app/><meta name=robots></head>"
                            + "<body onload=go()>app</body><script>late</script></html>"));

    @Test
    void aPageHasOneTitleAndWhatItsFragmentsBrought() {
        assertThat(GANGWAY.get("/app").ok().replace("\n", ""))
                .isEqualTo(
                        "<title>App</title><base href=/app/><meta name=robots><meta name=side>|app<script>late</script>|side");
    }

    @Test
    void whatIsLeftOutIsAccountedFor() {
        Operator operator = new Operator(GANGWAY);
        List.of("/headless", "/headless", "/open")
                .forEach(path -> GANGWAY.get(path).ok());

        GANGWAY.awaitLog("WARN", "porthole open", "ends inside a comment");
        GANGWAY.awaitLog("WARN", "porthole app", "<body> (onload)");
        GANGWAY.awaitLog("WARN", "porthole app", "headless has no <pgi-head/>");
        assertThat(operator.shell("trace /headless")).contains("headless has no <pgi-head/>");
        assertThat(operator.shell("trace /app"))
                .contains("gives way, since it is not the primary")
                .doesNotContain("no <pgi-head/>");
        assertThat(Run.gangway("check", GANGWAY.site().path()).out())
                .contains("portholes/headless.html", "no <pgi-head/>", "head of app")
                .doesNotContain("layout.html");
    }

    private static String cgi(String body) {
        return "#!/bin/sh\ncat <<'END'\nContent-Type: text/html\n\n" + body + "\nEND\n";
    }
}
