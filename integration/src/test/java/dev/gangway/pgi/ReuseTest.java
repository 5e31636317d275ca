package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.util.Collections;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One output in several places, several outputs of one program, URLs as fragments, and edits that end them. */
class ReuseTest {
    private static final String SKU = cgi("Content-Type: text/html", "printf %s \"${PGI_REQUEST##*sku=}\"");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(
                            "cards skus watcher reporter sources inner loop endless who seen logout",
                            "",
                            """
                    [[route]]
                    path = "/cgi-bin"
                    cgi = "cgi-bin"
                    [porthole]
                    card.sales = "g-view; vary=none; last-checked=1h; x-anywhere"
                    seen.sales = "g-view; last-checked=1h; x-anywhere"
                    each.each-include = true
                    watcher = { watch = ["lib/**/*.txt"], sales = "g-view; last-checked=1h" }
                    reporter.sales = "g-view; last-checked=1h"
                    [limits]
                    includes = 30
                    """)
                    .replace("http = 0", "http = 0\nadmin = 0"))
            .with("portholes/cards.html", include("card", "card", "box"))
            .with("portholes/box.html", include("card"))
            .with(
                    "portholes/card.cgi",
                    cgi("Content-Type: text/html", "printf . >>../card.runs; printf %s \"$PGI_REQUEST\""))
            .with(
                    "portholes/skus.html",
                    Stream.of("once", "each")
                            .map("<pgi-include pgi-name=%s sku=1 /><pgi-include pgi-name=%<s sku=2 />"::formatted)
                            .collect(joining(" ")))
            .with("portholes/seen.cgi", SKU)
            .with("portholes/once.cgi", SKU)
            .with("portholes/each.cgi", SKU)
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
            .with("portholes/loop.html", "o" + source("/loop"))
            .with(
                    "portholes/endless",
                    python(
                            "response.html('<pgi-include pgi-src=\"?{}\"/><pgi-include pgi-src=\"?{}\"/>', os.urandom(8).hex(), os.urandom(8).hex())"))
            .with(
                    "portholes/who.cgi",
                    cgi("Content-Type: text/html", "printf '%s %s' \"$PGI_PREFERONS\" \"$HTTP_ACCEPT_LANGUAGE\""));

    private static String source(String url) {
        return "[<pgi-include pgi-src=\"" + url + "\">fallback</pgi-include>]";
    }

    @Test
    void aProductForAnywhereIsMadeOnceAndIsNotToldItsPlace() {
        String thrice = String.join("|", Collections.nCopies(3, "pgi-path=&pgi-key=card&pgi-id="));
        assertThat(GANGWAY.get("/cards").ok()).isEqualTo(thrice);
        assertThat(GANGWAY.get("/cards?again").ok()).isEqualTo(thrice);
        assertThat(runs(GANGWAY, "card")).isOne();
    }

    @Test
    void eachIncludeGetsItsOwnRunOrTheLogAndCheckSayWhyNot() {
        assertThat(GANGWAY.get("/skus").ok()).isEqualTo("11 12");
        GANGWAY.awaitLog("porthole once: it runs once a page", "each-include");
        assertThat(Run.gangway("check", GANGWAY.site().path()).toString())
                .contains("once runs once a page", "no route takes /nowhere")
                .doesNotContain("each runs once");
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
    void sourcesCannotLoopOrMultiplyWithoutEnd() {
        assertThat(GANGWAY.get("/loop").ok()).isEqualTo("o[fallback]");
        GANGWAY.awaitLog("/loop includes itself");
        GANGWAY.get("/endless").ok();
        assertThat(runs(GANGWAY, "endless")).isLessThanOrEqualTo(31);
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
