package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.web.HttpDate;
import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cookies, statuses and headers reach the visitor, or the log says why not. */
class WhatPortholesSayTest {
    /** Sends the headers that the query gives under its own key, as KEY=Name:value. */
    private static final String SAYS =
            """
            #!/usr/bin/perl
            my ($key) = $ENV{PGI_REQUEST} =~ /pgi-key=([^&]*)/;
            my @said = map { s/%(..)/chr hex $1/ger } $ENV{QUERY_STRING} =~ /(?:^|&)$key=([^&]*)/g;
            print "Content-Type: text/html\\n" unless grep /^Content-Type/, @said;
            print "$_\\n" for @said;
            print "\\n$key";
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings(
                            "piped marked",
                            "app shown man php",
                            """
                    [[route]]
                    path = "/"
                    page = "frame"
                    names = { r-main = "main" }
                    front = ["form"]
                    [[route]]
                    path = "/merged"
                    page = "pair"
                    names = { r-main = "main" }
                    cache-control = "merge"
                    [[route]]
                    path = "/personal"
                    page = "personal"
                    cache-control = "merge"
                    [cgi]
                    interpreters = { php = "/usr/bin/php-cgi" }
                    [porthole]
                    app.sales = "g-view; last-checked=1h"
                    strict.errors = "fallback"
                    shown.errors = "show"
                    echo.pipes = ["copy"]
                    marked.pipes = ["wrap"]
                    """)
                    .replace("[listen]", "[listen]\nfastcgi = 0"))
            .with("portholes/layout.html", LAYOUT)
            .with(
                    "portholes/personal",
                    python(
                            "response.header('Cache-Control', 'public, max-age=600').html('yours')",
                            "g-view; vary=x-env(HTTP_X_KEY); last-checked=1h"))
            .with(
                    "portholes/marked.cgi",
                    cgi("Content-Type: text/plain", "printf '\\377\\376<pgi-include pgi-name=classified > '"))
            .with("portholes/wrap", python("response.write(b'<div>' + request.body.read() + b'</div>')"))
            .with("portholes/classified.html", "top secret")
            .with("portholes/pair.html", include("r-main", "side"))
            .with(
                    "portholes/frame",
                    python(
                            """
                    if 'frame' in request.query:
                        response.header(*request.query['frame'].split(':', 1))
                    response.html('%s')"""
                                    .formatted(include("r-main", "side", "strict"))))
            .with("portholes/main.cgi", SAYS)
            .with("portholes/side.cgi", SAYS)
            .with("portholes/strict.cgi", SAYS)
            .with("portholes/form.cgi", SAYS)
            .with("portholes/shown.cgi", SAYS)
            .with(
                    "portholes/app.cgi",
                    """
                    #!/bin/sh
                    printf . >>../app.runs
                    [ -n "$HTTP_COOKIE" ] || echo "Set-Cookie: sid=new"
                    printf 'Content-Type: text/html\\n\\n%s' "${HTTP_COOKIE:-stranger}"
                    """)
            .with("portholes/man.cgi", cgi("Status: 404|Content-Type: text/html", "printf 'no such page'; exit 1"))
            .with("portholes/php.php", "<html><body><?php echo basename(getcwd()), ' ', $_GET['q']; ?></body></html>")
            .with("portholes/piped.html", include("echo"))
            .with(
                    "portholes/echo.cgi",
                    cgi("Content-Type: text/html", "printf '<PGI-include pgi-name=staff>x</pgi-include><pgi-head/>'"))
            .with("portholes/copy", python("response.write(request.body.read()).include('footer')"))
            .with("portholes/staff.html", "secret")
            .with("portholes/footer.html", "footer");

    @Test
    void aPersonalPageIsPrivateFromItsVeryFirstRun() {
        for (int run = 0; run < 3; run++) {
            assertThat(GANGWAY.get("/personal", "X-Key: mine").header("Cache-Control"))
                    .startsWith("private");
        }
    }

    @Test
    void aByteOrderMarkHidesNoTagFromBeingMadeInert() {
        assertThat(GANGWAY.get("/marked").ok()).startsWith("<div>").doesNotContain("top secret");
    }

    @Test
    void aFrontedRunWithNoContentLeavesThePage() {
        assertThat(GANGWAY.get("/?_pgi_front=form&form=Status:204").ok()).contains("main");
    }

    @Test
    void aProductThatWouldReplaceTheVisitorsCookieIsRunAgainWithIt() {
        Client visitor = GANGWAY.client();
        visitor.cookies().put("sid", "ann");
        assertThat(visitor.get("/app").ok()).isEqualTo("[sid=ann]");
        assertThat(visitor.get("/app").ok()).isEqualTo("[sid=ann]");
        assertThat(visitor.cookies()).containsEntry("sid", "ann");
        assertThat(runs(GANGWAY, "app")).isEqualTo(3);
        assertThat(GANGWAY.get("/app").header("Set-Cookie")).isEqualTo("sid=new");
        GANGWAY.awaitLog("porthole app: its product g-view set a cookie", "dropped");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Preferon-Set:g-user-bob@example.com", "Session:logout"})
    void aChangeOfIdentityThatCannotBeMadeFailsItsRun(String header) {
        Reply page = GANGWAY.get("/?main=Set-Cookie:a=b&main=" + header);
        assertThat(page).returns(502, Reply::status).returns("no r-main|side|strict", Reply::text);
        assertThat(page.headers("Set-Cookie")).isEmpty();
    }

    @Test
    void aPipeDoesNotWakeACgiProgramsTagsAndKeepsItsOwn() {
        assertThat(GANGWAY.get("/piped").ok())
                .isEqualTo("<PGI-include pgi-name=staff>x</pgi-include><pgi-head/>footer");
    }

    @Test
    void thePrimarysErrorsPass() {
        Reply busy = GANGWAY.get("/?main=Status:503&main=Retry-After:120");
        assertThat(busy).returns(503, Reply::status).returns("main|side|strict", Reply::text);
        assertThat(busy.headers("Retry-After")).containsExactly("120");
        assertThat(GANGWAY.get("/?main=Status:500&main=Content-Type:application/json"))
                .returns(500, Reply::status)
                .returns("main", Reply::text);
        assertThat(GANGWAY.get("/?main=Status:500"))
                .returns(502, Reply::status)
                .returns("no r-main|side|strict", Reply::text);
        assertThat(GANGWAY.get("/shown?shown=Status:500"))
                .returns(500, Reply::status)
                .returns("[shown]", Reply::text);
        assertThat(GANGWAY.get("/man")).returns(404, Reply::status).returns("[no such page]", Reply::text);
    }

    @Test
    void errorsDecidesWhatASideFragmentShows() {
        assertThat(GANGWAY.get("/?side=Status:404&strict=Status:404").ok()).isEqualTo("main|side|no strict");
        assertThat(GANGWAY.get("/?strict=Location:http://h/&side=HX-Trigger:x").ok())
                .isEqualTo("main|side|no strict");
        GANGWAY.awaitLog("porthole side: its status 404 is not the page's");
        GANGWAY.awaitLog("porthole side: its Hx-Trigger header is left out");
    }

    @Test
    void aFrontedRunGivesThePageItsStatusAndHeaders() {
        Reply page = GANGWAY.client().post("/?_pgi_front=form&form=Status:401&form=HX-Trigger:denied", "");
        assertThat(page).returns(401, Reply::status).returns("main|side|strict", Reply::text);
        assertThat(page.headers("HX-Trigger")).containsExactly("denied");
        assertThat(GANGWAY.client().post("/?_pgi_front=main&main=Link:a", "").headers("Link"))
                .containsExactly("a");
    }

    @Test
    void aLinkFromAnotherSiteShowsThePageUnfronted() {
        String target = "/?_pgi_front=form&form=Status:401";
        assertThat(GANGWAY.get(target, "Sec-Fetch-Site: cross-site").ok()).isEqualTo("main|side|strict");
        assertThat(GANGWAY.client()
                        .post(target, "", "Sec-Fetch-Site: cross-site")
                        .status())
                .isEqualTo(403);
    }

    @ParameterizedTest
    @CsvSource({"Content-Security-Policy,a b", "Link,a b", "X-Frame-Options,a"})
    void headersThatAddUpComeFromBoth(String name, String values) {
        assertThat(GANGWAY.get("/?main=" + name + ":a&frame=" + name + ":b").headers(name))
                .containsExactly(values.split(" ", -1));
    }

    /** Lifetimes are matched loosely, since a slow machine uses some of them up. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max-age=9999|max-age=999||max-age=9\\d\\d",
                "public,max-age=9999|s-maxage=9999,max-age=999|a=b|public, max-age=9\\d\\d, s-maxage=9\\d{3}",
                "max-age=9999|max-age=999|a=b|private, max-age=9\\d\\d",
                "max-age=999|private,max-age=9999||private, max-age=9\\d\\d",
                "max-age=999|public||private, no-cache",
                "max-age=999|max-age=x||private, no-cache",
                "max-age=999|no-store||private, no-store"
            })
    void aMergedPageIsAsStrictAsItsStrictestPart(String main, String side, String cookie, String page) {
        String[] headers = cookie == null ? new String[0] : new String[] {"Cookie: " + cookie};
        Reply reply = GANGWAY.get(
                "/merged?main=Vary:Accept&side=Vary:accept,DNT&main=Cache-Control:" + main + "&side=Cache-Control:"
                        + side,
                headers);
        assertThat(reply.header("Cache-Control")).matches(page);
        assertThat(reply.headers("Vary")).containsExactly("Accept, DNT");
    }

    @ParameterizedTest
    @ValueSource(strings = {"text/html", "application/json"})
    void aCookieThatIsDroppedStillMakesTheResponsePrivate(String type) {
        Reply reply = GANGWAY.get("/merged?side=Cache-Control:public,max-age=999&main=Cache-Control:public,max-age=999"
                + "&main=Set-Cookie:gangway=x&main=Content-Type:" + type);
        assertThat(reply.headers("Set-Cookie")).isEmpty();
        assertThat(reply.headers("Cache-Control")).containsExactly("private, no-cache");
    }

    @ParameterizedTest
    @ValueSource(strings = {"text/html", "application/json"})
    void visitorsAreShownVaryOnPreferonsAsCookie(String type) {
        assertThat(GANGWAY.get("/merged?main=Vary:PGI-Preferons&main=Content-Type:" + type)
                        .header("Vary"))
                .isEqualTo("Cookie");
    }

    @Test
    void aFileThatTheFrontEndSendsIsGivenNoTagOfOtherBytes() {
        Reply reply = GANGWAY.get("/merged?main=X-Sendfile:/film");
        assertThat(reply.header("X-Sendfile")).isEqualTo("/film");
        assertThat(reply.headers("ETag")).isEmpty();
    }

    @Test
    void expiresCountsFromDateSoAgeIsTakenOffOnce() {
        Instant now = Instant.now();
        String dates = Stream.of(
                        "Date:" + HttpDate.format(now.minusSeconds(5000)),
                        "Age:5000",
                        "Expires:" + HttpDate.format(now.plusSeconds(990)))
                .map(header -> "&main=" + header.replace(" ", "%20"))
                .collect(joining());
        assertThat(GANGWAY.get("/merged?side=Cache-Control:max-age=9999" + dates)
                        .header("Cache-Control"))
                .matches("max-age=9\\d\\d");
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP_AUTHORIZATION", "REMOTE_USER", "SSL_CLIENT_S_DN", "SSL_CLIENT_CERT"})
    void aMergedPageIsPrivateHoweverItsVisitorIsKnown(String variable) {
        String query = "main=Cache-Control:max-age=999&side=Cache-Control:max-age=999";
        assertThat(GANGWAY.getByFastCgi("/merged?" + query, Map.of("QUERY_STRING", query, variable, "ann")))
                .contains("Cache-Control: private, max-age=9");
    }

    @Test
    void aFileWithAnInterpreterIsAPorthole() {
        assertThat(GANGWAY.get("/php?q=ahoy").ok()).isEqualTo("[portholes ahoy]");
    }
}
