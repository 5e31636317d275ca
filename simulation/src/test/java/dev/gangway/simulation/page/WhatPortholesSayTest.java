package dev.gangway.simulation.page;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cookies, statuses and headers reach the visitor, or the log says why not. */
class WhatPortholesSayTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "[<pgi-include pgi-name=r-main>fallback</pgi-include>]")
            .start(
                    """
            route = [
              { path = "/", page = "frame", names = { r-main = "main" }, front = ["form"] },
              { path = "/shown", page = "layout", names = { r-main = "shown" } },
              { path = "/piped", page = "layout", names = { r-main = "piped" } },
            ]
            [porthole]
            frame.scripted = true
            wrap.scripted = true
            strict.errors = "fallback"
            shown.errors = "show"
            piped.pipes = ["wrap"]
            """);

    @BeforeEach
    void scriptThePortholes() {
        Stream.of("main", "side", "strict", "form", "shown", "piped")
                .forEach(key -> site.cgiPorthole(key).answers(key));
        frameSays();
    }

    private void frameSays(String... headers) {
        site.porthole("frame")
                .answers(
                        Stream.of("r-main", "side", "strict")
                                .map("<pgi-include pgi-name=%s>no %<s</pgi-include>"::formatted)
                                .collect(joining("|")),
                        headers);
    }

    /** Has a porthole answer with its own key and these headers. */
    private void says(String key, String... headers) {
        site.porthole(key).answers(key, headers);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            textBlock =
                    """
            Status: 503; Retry-After: 120;               503 main|side|strict;      120
            Status: 500; Content-Type: application/json; 500 main;                  ''
            Status: 500; Content-Type: text/html;        502 no r-main|side|strict; ''
            Status: 404; Content-Type: text/html;        404 main|side|strict;      ''
            """)
    void thePrimarysErrorsPassUnlessTheyMayBeAStackTrace(String status, String header, String page, String retryAfter) {
        says("main", status, header);
        Reply reply = site.get("/");
        assertThat(reply.statusAndText()).isEqualTo(page);
        assertThat(String.join(",", reply.headers("Retry-After"))).isEqualTo(retryAfter);
    }

    @Test
    void errorsDecidesWhatAFragmentShows() {
        says("shown", "Status: 500");
        assertThat(site.get("/shown").statusAndText()).isEqualTo("500 [shown]");

        says("side", "Status: 404");
        says("strict", "Status: 404");
        assertThat(site.get("/").ok()).isEqualTo("main|side|no strict");
        site.assertLogged("porthole side", "status 404");

        says("side", "HX-Trigger: x");
        says("strict", "Status: 302", "Location: http://h/");
        assertThat(site.get("/").ok()).isEqualTo("main|side|no strict");
        site.assertLogged("porthole side", "Hx-Trigger", "left out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Preferon-Set: g-user-bob@example.com", "Session: logout"})
    void aChangeOfIdentityThatCannotBeMadeFailsItsRun(String header) {
        says("main", "Set-Cookie: a=b", header);
        Reply page = site.get("/");
        assertThat(page.statusAndText()).isEqualTo("502 no r-main|side|strict");
        assertThat(page.headers("Set-Cookie")).isEmpty();
    }

    @Test
    void aFrontedRunWithNoContentLeavesThePage() {
        says("form", "Status: 204");
        assertThat(site.get("/?_pgi_front=form").ok()).isEqualTo("main|side|strict");
    }

    @Test
    void aFrontedRunGetsTheBodyAndGivesThePageItsStatusAndHeaders() {
        says("form", "Status: 401", "HX-Trigger: denied");
        Reply page = site.visitor().post("/?_pgi_front=form", "a=1");
        assertThat(page.statusAndText()).isEqualTo("401 main|side|strict");
        assertThat(page.headers("HX-Trigger")).containsExactly("denied");
        assertThat(Stream.of("form", "main")
                        .map(key -> site.porthole(key).last())
                        .map(run -> run.method() + run.body()))
                .containsExactly("POSTa=1", "GET");

        says("main", "Link: a");
        assertThat(site.visitor().post("/?_pgi_front=main", "").headers("Link")).containsExactly("a");
    }

    @Test
    void aLinkFromAnotherSiteShowsThePageUnfronted() {
        assertThat(site.get("/?_pgi_front=form", "Sec-Fetch-Site: cross-site").ok())
                .isEqualTo("main|side|strict");
        assertThat(site.visitor()
                        .post("/?_pgi_front=form", "", "Sec-Fetch-Site: cross-site")
                        .status())
                .isEqualTo(403);
        assertThat(site.porthole("form").count()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"Content-Security-Policy,a b", "Link,a b", "X-Frame-Options,a"})
    void headersThatAddUpComeFromBoth(String name, String values) {
        says("main", name + ": a");
        frameSays(name + ": b");
        assertThat(site.get("/").headers(name)).containsExactly(values.split(" ", -1));
    }

    @Test
    void aPipeDoesNotWakeACgiProgramsTagsAndKeepsItsOwn() {
        site.porthole("piped").answers("<PGI-include pgi-name=side>x</pgi-include><pgi-head/>");
        site.porthole("wrap").does(run -> run.answer(run.body() + "<pgi-include pgi-name=main />"));
        assertThat(site.get("/piped").ok()).isEqualTo("[<PGI-include pgi-name=side>x</pgi-include><pgi-head/>main]");
    }
}
