package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** URLs as fragments, watched files, and the commands that ask as a visitor. The module {@code simulation} has more cases. */
class ReuseTest {
    private static final String SKU = cgi("Content-Type: text/html", "printf %s \"${PGI_REQUEST##*sku=}\"");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(
                            "watcher reporter sources inner who seen logout",
                            "",
                            """
                    [[route]]
                    path = "/cgi-bin"
                    cgi = "cgi-bin"
                    [porthole]
                    seen.sales = "g-view; last-checked=1h; x-anywhere"
                    watcher = { watch = ["lib/**/*.txt"], sales = "g-view; last-checked=1h" }
                    reporter.sales = "g-view; last-checked=1h"
                    """)
                    .replace("http = 0", "http = 0\nadmin = 0"))
            .with("portholes/seen.cgi", SKU)
            .with("portholes/watcher.cgi", cgi("Content-Type: text/html", "cat ../lib/*.txt"))
            .with("lib/a.txt", "old")
            .with(
                    "portholes/reporter.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/html\\nX-Watch: %s\\n\\n' \"$PWD/../module\"; cat ../module")
            .with("module", "old")
            .with(
                    "portholes/sources.html",
                    source("cgi-bin/doc?a=1&amp;b=é")
                            + source("http://elsewhere.example/inner")
                            + source("/nowhere")
                            + source("/cgi-bin/gone"))
            .with(
                    "cgi-bin/doc",
                    cgi(
                            "Content-Type: text/html|Set-Cookie: doc=1|Preferon-Add: g-class-admin",
                            "printf '<html><body>%s<pgi-include pgi-name=box/></body></html>' \"$QUERY_STRING\""))
            .with("cgi-bin/gone", cgi("Status: 404|Content-Type: text/html", "echo gone"))
            .with("portholes/logout.cgi", cgi("Content-Type: text/html|Session: clear", "echo bye"))
            .with("portholes/inner.html", "inner")
            .with(
                    "portholes/who.cgi",
                    cgi("Content-Type: text/html", "printf '%s %s' \"$PGI_PREFERONS\" \"$HTTP_ACCEPT_LANGUAGE\""));

    private static String source(String url) {
        return "[<pgi-include pgi-src=\"" + url + "\">fallback</pgi-include>]";
    }

    @Test
    void aWatchedFileEndsProducts() {
        assertThat(GANGWAY.get("/watcher").ok()).isEqualTo("old");
        Reply reported = GANGWAY.get("/reporter");
        assertThat(reported.ok()).isEqualTo("old");
        assertThat(reported.headers("X-Watch")).isEmpty();
        GANGWAY.with("lib/b.txt", " and new").with("module", "new");
        eventually(() -> assertThat(GANGWAY.get("/watcher").ok()).isEqualTo("old and new"));
        eventually(() -> assertThat(GANGWAY.get("/reporter").ok()).isEqualTo("new"));
    }

    @Test
    void aSourceIsWhatTheSitesRoutesAnswerAndHasNoPortholesRights() {
        Reply page = GANGWAY.get("/sources");
        assertThat(page.ok()).isEqualTo("[a=1&b=%C3%A9<pgi-include pgi-name=box/>][inner][fallback][fallback]");
        assertThat(page.headers("Set-Cookie")).containsExactly("doc=1");
        GANGWAY.awaitLog("/cgi-bin/gone answered with status 404");
    }

    @Test
    void renderAsksAsAVisitor() {
        assertThat(Run.gangway(
                                "render",
                                GANGWAY.site().path(),
                                "/who",
                                "--preferon",
                                "G_User_7",
                                "--preferon",
                                "a",
                                "--header",
                                "Accept-Language: fr")
                        .succeeds()
                        .out())
                .isEqualTo("a,g-user-7 fr");
    }

    @Test
    void tracingALogoutStoresNoSession() {
        Operator operator = new Operator(GANGWAY);

        assertThat(operator.post("gangway-inspector", "url=/logout&preferons=g-user-7")
                        .ok())
                .contains("logout")
                .doesNotContain("failed");

        assertThat(operator.metric("gangway_sessions")).isZero();
    }

    @Test
    void soDoesTheInspector() {
        String page = new Operator(GANGWAY)
                .post("gangway-inspector", "url=/seen&preferons=G_User_7&headers=Accept-Language:+fr")
                .ok();
        assertThat(page).containsPattern("withheld: pgi-path, pgi-id, .*HTTP_ACCEPT_LANGUAGE.*pr\\(g-user-7\\)");
    }
}
