package dev.gangway.simulation.page;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Call;
import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Includes, fallbacks, the primary, and the page's own headers. */
class InclusionTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "[<pgi-include pgi-name=r-main>fallback</pgi-include>]")
            .file("portholes/static.html", "still")
            .start(
                    """
            route = [
              { path = "/", page = "outer" },
              { path = "/main", page = "layout", names = { r-main = "main" } },
              { path = "/missing", page = "layout", names = { r-main = "missing" } },
              { path = "/static", page = "layout", names = { r-main = "static" } },
            ]
            [porthole]
            main = { scripted = true, timeout = "300ms" }
            side = { scripted = true, timeout = "300ms" }
            where.scripted = true
            """);

    private final Source<PortholeCall> main = site.porthole("main");
    private final Source<PortholeCall> side = site.porthole("side");

    /** Asks for a page that includes these portholes, with bars between them. Each has the fallback "no NAME". */
    private Reply pageOf(String... names) {
        return page(Stream.of(names)
                .map("<pgi-include pgi-name=%s>no %<s</pgi-include>"::formatted)
                .collect(joining("|")));
    }

    private Reply page(String template) {
        return site.file("portholes/outer.html", template).get("/");
    }

    @Test
    void eachPlaceHasItsPathIdAndArguments() {
        side.does(run -> run.answer(run.variable("PGI_REQUEST") + " <pgi-include pgi-name=where />"));
        site.porthole("where").does(run -> run.answer(run.argument("pgi-path") + " " + run.argument("pgi-id")));
        assertThat(
                        page("<!-- a -->\r\n<pgi-include pgi-name=Where/ >x</pgi-include><pgi-include pgi-name='side' Big_Word='é &amp; =' />")
                                .ok())
                .isEqualTo(
                        "<!-- a -->\r\nxpgi-path=outer%2Fside&pgi-key=side&pgi-id=p-2&big-word=%C3%A9%20%26%20%3D outer/side/where p-2-1");
        site.assertLogged("line 2", "\"Where/\"");
    }

    @Test
    void siblingsRunAtTheSameTimeAndKeepTheirOrder() {
        Reply page = pageOf("main", "side");
        side.last().answer("R");
        main.last().answer("L");
        assertThat(page.ok()).isEqualTo("L|R");
    }

    @Test
    void aPageRuns64SiblingsAtATime() {
        Reply page = page("<pgi-include pgi-name=side />".repeat(100));
        assertThat(side.count()).isEqualTo(64);
        side.answers(".").calls().forEach(run -> run.answer("."));
        assertThat(page.ok()).isEqualTo(".".repeat(100));
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                fault("crashed", Call::fail),
                fault("crashed", run -> {
                    run.begin(200);
                    run.send("half");
                    run.fail();
                }),
                fault("300ms", run -> {}),
                fault("300ms", run -> {
                    run.begin(200);
                    run.send("half");
                }),
                fault("status 500", run -> run.answer(500, "trace")),
                fault("image/png", run -> run.answer("half", "Content-Type: image/png")));
    }

    private static Arguments fault(String logged, Consumer<PortholeCall> script) {
        return Arguments.of(logged, script);
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("faults")
    void aFaultCostsOnlyItsOwnFragmentAndTheLogSaysWhy(String logged, Consumer<PortholeCall> script) {
        side.does(script);
        Reply page = pageOf("side", "static");
        site.pass(ofMillis(300));
        assertThat(page.ok()).isEqualTo("no side|still");
        site.assertLogged("outer/side", logged);
    }

    @Test
    void aPortholeThatCannotBeRunIsNamed() {
        site.file("portholes/inert", "just text")
                .file("portholes/twin.html", "one")
                .cgiPorthole("Twin");
        assertThat(pageOf("unknown", "inert", "twin").ok()).isEqualTo("no unknown|no inert|no twin");
        site.assertLogged("outer/unknown", "no such porthole");
        site.assertLogged("outer/inert", "portholes/inert", "chmod +x");
        site.assertLogged("outer/twin", "portholes/Twin.cgi", "portholes/twin.html");
    }

    @Test
    void aFallbackMayInclude() {
        side.does(Call::fail);
        assertThat(page("<pgi-include pgi-name=side>(<pgi-include pgi-name=static />)</pgi-include>")
                        .ok())
                .isEqualTo("(still)");
    }

    @Test
    void fragmentsBecomeUtf8Html() {
        site.cgiPorthole("latin")
                .does(run ->
                        run.answer(200, "café".getBytes(ISO_8859_1), "Content-Type: text/html; charset=ISO-8859-1"));
        site.cgiPorthole("text").answers("<b>&", "Content-Type: text/plain");
        site.file("portholes/wide.html", "\uFEFFZoë\r\n".getBytes(UTF_16LE))
                .file("portholes/undeclared.html", "\ncafé".getBytes(ISO_8859_1));

        Reply page = pageOf("latin", "text", "wide", "undeclared");
        assertThat(page.ok()).isEqualTo("café|&lt;b&gt;&amp;|Zoë\r\n|no undeclared");
        assertThat(page.header("Content-Type")).isEqualTo("text/html; charset=utf-8");
        site.assertLogged("portholes/undeclared.html:2", "not UTF-8");
    }

    @Test
    void thePrimarySetsTheStatusAndEveryFragmentItsCookies() {
        main.answers(
                "lost<pgi-include pgi-name=side />",
                "Status: 404 No Ship",
                "X-Frame-Options: DENY",
                "Cache-Control: no-store",
                "X-Accel-Expires: 60");
        side.answers(403, "!", "Set-Cookie: b=2", "Set-Cookie: gangway=forged", "X-Other: 1");
        Reply page = site.get("/main");
        assertThat(page.statusAndText() + " " + page.reason()).isEqualTo("404 [lost!] No Ship");
        assertThat(page.headers("Set-Cookie")).containsExactly("b=2");
        assertThat(page.header("X-Frame-Options")).isEqualTo("DENY");
        assertThat(page.header("X-Other") + page.header("X-Accel-Expires")).isEmpty();
        assertThat(page.header("Cache-Control")).isEqualTo("private, no-store");
    }

    @Test
    void thePrimarysRedirectIsThePages() {
        main.answers(303, "", "Location: /elsewhere", "Set-Cookie: a=1");
        Reply page = site.get("/main");
        assertThat(List.of(page.status(), page.header("Location"), page.header("Set-Cookie"), page.text()))
                .containsExactly(303, "/elsewhere", "a=1", "");
    }

    @Test
    void thePrimarysFailureIsThePagesButTheLayoutShows() {
        assertThat(site.get("/missing").statusAndText()).isEqualTo("502 [fallback]");

        Reply slow = site.get("/main");
        site.pass(ofMillis(299));
        assertThat(slow.isWaiting()).isTrue();
        site.pass(ofMillis(1));
        assertThat(slow.statusAndText()).isEqualTo("504 [fallback]");

        main.answers(500, "trace");
        assertThat(site.get("/main").statusAndText()).isEqualTo("502 [fallback]");
    }

    @Test
    void aPageHasAnEntityTag() {
        main.does(run -> site.after(ofMillis(100), () -> run.answer("other")));
        Reply page = site.get("/static");
        assertThat(page.header("Cache-Control")).isEqualTo("no-cache");
        assertThat(site.get("/static", "If-None-Match: W/" + page.header("ETag"))
                        .status())
                .isEqualTo(304);
        Reply other = site.get("/main", "If-None-Match: " + page.header("ETag"));
        site.pass(ofMillis(100));
        assertThat(other.ok()).isEqualTo("[other]");

        Reply head = site.visitor().send("HEAD", "/static", "");
        assertThat(head.header("ETag")).isEqualTo(page.header("ETag"));
        assertThat(head.length()).isEqualTo(7);
    }
}
