package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Includes, fallbacks, the primary, the head, and the page's own headers. */
class InclusionTest {
    private static final String DOCUMENT =
            "printf '<html><head><title>%s</title><link href=a><style>%s</style></head><body>%s</body></html>'";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "outer rendezvous faults nested encodings twins whole",
                            "missing moved lost broken slow titled static",
                            """
                    [porthole.hangs]
                    timeout = "300ms"
                    [porthole.slow]
                    timeout = "300ms"
                    [porthole.unstripped]
                    program = "portholes/whole.cgi"
                    strip = false
                    """))
            .with("portholes/layout.html", LAYOUT)
            .with("portholes/static.html", "still")
            .with(
                    "portholes/outer.html",
                    "<!-- a -->\r\n<pgi-include pgi-name=Where/ >x</pgi-include><pgi-include pgi-name='inner' Big_Word='é &amp; =' />")
            .with("portholes/inner", python("response.html('{} ', request.env['pgi-request']).include('where')"))
            .with("portholes/where", python("response.html('{} {}', request.path, request.id)"))
            .with("portholes/rendezvous.html", include("left", "right"))
            .with("portholes/left", python("open('../left', 'w'); wait_for('right'); response.html('L')"))
            .with("portholes/right", python("open('../right', 'w'); wait_for('left'); response.html('R')"))
            .with(
                    "portholes/faults.html",
                    include(
                            "crashes", "hangs", "babbles", "short", "unsized", "broken", "image", "unknown", "inert",
                            "static"))
            .with("portholes/crashes.cgi", cgi("Content-Type: text/html", "echo half; kill -SEGV $$"))
            .with("portholes/hangs", shell("wide", "sleep 600 & wait"))
            .with("portholes/babbles", shell("wide", "block; yes"))
            .with("portholes/short", shell("wide", "block; printf 'Content-Length: 10\\n\\nhalf'"))
            .with("portholes/unsized", shell("wide", "block; printf 'Content-Type: text/html\\n\\nhalf'"))
            .with("portholes/broken", python("raise ValueError('no such ship')"))
            .with("portholes/image.cgi", cgi("Content-Type: image/png", "echo half"))
            .with("portholes/inert", "just text")
            .with("portholes/nested.html", "<pgi-include pgi-name=broken>(" + include("static") + ")</pgi-include>")
            .with("portholes/encodings.html", include("latin", "text", "wide", "undeclared"))
            .with("portholes/latin.cgi", cgi("Content-Type: text/html; charset=ISO-8859-1", "printf 'caf\\351'"))
            .with("portholes/text.cgi", cgi("Content-Type: text/plain", "printf '<b>&'"))
            .with("portholes/twins.html", include("twin"))
            .with("portholes/twin.html", "one")
            .with("portholes/Twin.cgi", cgi("Content-Type: text/html", "echo two"))
            .with("portholes/moved", python("response.redirect('/elsewhere').header('Set-Cookie', 'a=1')"))
            .with(
                    "portholes/lost",
                    python(
                            "response.header('Status', '404 No Ship').header('X-Frame-Options', 'DENY').header('Cache-Control', 'no-store').header('X-Accel-Expires', 60).html('lost').include('cookie')"))
            .with(
                    "portholes/cookie.cgi",
                    cgi(
                            "Content-Type: text/html|Status: 403|Set-Cookie: b=2|Set-Cookie: gangway=forged|X-Other: 1",
                            "printf !"))
            .with("portholes/slow", python("time.sleep(600)"))
            .with(
                    "portholes/titled.cgi",
                    cgi("Content-Type: text/html|X-Head: %3Cmeta%20x%3E", DOCUMENT.formatted("Main", "m", "main")))
            .with("portholes/whole.cgi", cgi("Content-Type: text/html", DOCUMENT.formatted("Side", "s", "side")));

    static {
        GANGWAY.site()
                .write("portholes/wide.html", "\uFEFFZoë\r\n".getBytes(UTF_16LE))
                .write("portholes/undeclared.html", "\ncafé".getBytes(ISO_8859_1));
    }

    @Test
    void eachPlaceHasItsPathIdAndArguments() {
        assertThat(GANGWAY.get("/outer").ok())
                .isEqualTo(
                        "<!-- a -->\r\nx"
                                + "pgi-path=outer%2Finner&amp;pgi-key=inner&amp;pgi-id=p-2&amp;big-word=%C3%A9%20%26%20%3D outer/inner/where p-2-1");
        GANGWAY.awaitLog("line 2", "the name \"Where/\" is no key");
    }

    @Test
    void siblingsRunAtTheSameTime() {
        assertThat(GANGWAY.get("/rendezvous").ok()).isEqualTo("L|R");
    }

    @Test
    void aFaultCostsOnlyItsOwnFragmentAndTheLogSaysWhy() {
        assertThat(GANGWAY.get("/faults").ok())
                .isEqualTo(
                        "no crashes|no hangs|no babbles|no short|no unsized|no broken|no image|no unknown|no inert|still");
        GANGWAY.awaitLog("at faults/crashes", "signal 11");
        GANGWAY.awaitLog("at faults/hangs", "300ms");
        GANGWAY.awaitLog("at faults/babbles", "in place of a header");
        GANGWAY.awaitLog("at faults/short", "after 4 of its 10 bytes");
        GANGWAY.awaitLog("at faults/unsized", "no Content-Length");
        GANGWAY.awaitLog("at faults/broken", "status 500");
        GANGWAY.awaitLog("porthole broken: stderr: ValueError: no such ship");
        GANGWAY.awaitLog("at faults/image", "image/png cannot be part of a page");
        GANGWAY.awaitLog("at faults/unknown", "no such porthole");
        GANGWAY.awaitLog("at faults/inert", "portholes/inert: not executable; run chmod +x on it");
        eventually(() -> assertThat(GANGWAY.children())
                .noneMatch(child -> child.info().command().orElse("").matches(".*/(sleep|yes)")));
    }

    @Test
    void aFallbackMayInclude() {
        assertThat(GANGWAY.get("/nested").ok()).isEqualTo("(still)");
    }

    @Test
    void fragmentsBecomeUtf8Html() {
        Reply page = GANGWAY.get("/encodings");
        assertThat(page.ok()).isEqualTo("café|&lt;b&gt;&amp;|Zoë\r\n|no undeclared");
        assertThat(page.header("Content-Type")).isEqualTo("text/html; charset=utf-8");
        GANGWAY.awaitLog("portholes/undeclared.html:2: the text is not UTF-8; save it as UTF-8");
    }

    @Test
    void twoPortholesWithOneKeyAreBothNamed() {
        assertThat(GANGWAY.get("/twins").ok()).isEqualTo("no twin");
        GANGWAY.awaitLog("at twins/twin", "portholes/Twin.cgi", "portholes/twin.html");
    }

    @Test
    void thePrimarySetsTheStatusAndEveryFragmentItsCookies() {
        Reply page = GANGWAY.get("/lost");
        assertThat(page.statusLine()).isEqualTo("HTTP/1.1 404 No Ship");
        assertThat(page.text()).isEqualTo("[lost!]");
        assertThat(page.headers("Set-Cookie")).containsExactly("b=2");
        assertThat(page.header("X-Frame-Options")).isEqualTo("DENY");
        assertThat(page.header("X-Other") + page.header("X-Accel-Expires")).isEmpty();
        assertThat(page.header("Cache-Control")).isEqualTo("private, no-store");
    }

    @Test
    void thePrimarysRedirectIsThePages() {
        Reply page = GANGWAY.get("/moved");
        assertThat(List.of(page.status(), page.header("Location"), page.header("Set-Cookie"), page.text()))
                .containsExactly(303, "/elsewhere", "a=1", "");
    }

    @ParameterizedTest
    @CsvSource({"/broken,502", "/missing,502", "/slow,504"})
    void thePrimarysFailureIsThePagesButTheLayoutShows(String path, int status) {
        Reply page = GANGWAY.get(path);
        assertThat(page.status()).isEqualTo(status);
        assertThat(page.text()).isEqualTo("[fallback]");
    }

    @Test
    void theHeadGetsThePrimarysTitleAndEveryonesStylesOnce() {
        GANGWAY.with("portholes/layout.html", LAYOUT + include("whole", "unstripped"));
        try {
            eventually(
                    () -> assertThat(GANGWAY.get("/titled").ok())
                            .startsWith(
                                    "<title>Main</title>\n<link href=a>\n<style>m</style>\n<meta x>\n<style>s</style>\n[main]side|<html><head>"));
        } finally {
            GANGWAY.with("portholes/layout.html", LAYOUT);
            eventually(() -> assertThat(GANGWAY.get("/static").ok()).isEqualTo("[still]"));
        }
    }

    @Test
    void theRootIsNotStripped() {
        assertThat(GANGWAY.get("/whole").ok()).startsWith("<html><head><title>Side");
    }

    @Test
    void aPageHasAnEntityTag() {
        Reply page = GANGWAY.get("/static");
        assertThat(page.header("Cache-Control")).isEqualTo("no-cache");
        assertThat(GANGWAY.get("/static", "If-None-Match: W/" + page.header("ETag"))
                        .status())
                .isEqualTo(304);
        assertThat(GANGWAY.get("/nested", "If-None-Match: " + page.header("ETag"))
                        .ok())
                .isEqualTo("(still)");
        Reply head = GANGWAY.client().send("HEAD", "/static", null);
        assertThat(List.of(head.header("ETag"), head.header("Content-Length")))
                .containsExactly(page.header("ETag"), "7");
    }
}
