package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Includes, faults and the primary, with real programs. The module {@code simulation} tests the rules one by one. */
class InclusionTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "outer faults",
                            "moved lost static",
                            """
                    [porthole.hangs]
                    timeout = "300ms"
                    """))
            .with("portholes/layout.html", LAYOUT)
            .with("portholes/static.html", "still")
            .with(
                    "portholes/outer.html",
                    "<!-- a -->\r\n<pgi-include pgi-name=Where/ >x</pgi-include><pgi-include pgi-name='inner' Big_Word='é &amp; =' />")
            .with("portholes/inner", python("response.html('{} ', request.env['pgi-request']).include('where')"))
            .with("portholes/where", python("response.html('{} {}', request.path, request.id)"))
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
            .with("portholes/moved", python("response.redirect('/elsewhere').header('Set-Cookie', 'a=1')"))
            .with(
                    "portholes/lost",
                    python(
                            "response.header('Status', '404 No Ship').header('X-Frame-Options', 'DENY').header('Cache-Control', 'no-store').header('X-Accel-Expires', 60).html('lost').include('cookie')"))
            .with(
                    "portholes/cookie.cgi",
                    cgi(
                            "Content-Type: text/html|Status: 403|Set-Cookie: b=2|Set-Cookie: gangway=forged|X-Other: 1",
                            "printf !"));

    @Test
    void eachPlaceHasItsPathIdAndArguments() {
        assertThat(GANGWAY.get("/outer").ok())
                .isEqualTo(
                        "<!-- a -->\r\nx"
                                + "pgi-path=outer%2Finner&amp;pgi-key=inner&amp;pgi-id=p-2&amp;big-word=%C3%A9%20%26%20%3D outer/inner/where p-2-1");
        GANGWAY.awaitLog("line 2", "the name \"Where/\" is not valid");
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

    @Test
    void aPageHasAnEntityTag() {
        Reply page = GANGWAY.get("/static");
        assertThat(page.header("Cache-Control")).isEqualTo("no-cache");
        assertThat(GANGWAY.get("/static", "If-None-Match: W/" + page.header("ETag"))
                        .status())
                .isEqualTo(304);

        Reply head = GANGWAY.client().send("HEAD", "/static", null);
        assertThat(List.of(head.header("ETag"), head.header("Content-Length")))
                .containsExactly(page.header("ETag"), "7");
    }
}
