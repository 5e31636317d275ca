package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Real programs' statuses and headers reach the visitor. The module {@code simulation} tests the rules one by one. */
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
                            "marked",
                            "man php",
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
                    [cgi]
                    interpreters = { php = "/usr/bin/php-cgi" }
                    [porthole]
                    strict.errors = "fallback"
                    marked.pipes = ["wrap"]
                    """)
                    .replace("[listen]", "[listen]\nfastcgi = 0"))
            .with("portholes/layout.html", LAYOUT)
            .with(
                    "portholes/marked.cgi",
                    cgi("Content-Type: text/plain", "printf '\\377\\376<pgi-include pgi-name=classified > '"))
            .with("portholes/wrap", python("response.write(b'<div>' + request.body.read() + b'</div>')"))
            .with("portholes/classified.html", "top secret")
            .with("portholes/frame.html", include("r-main", "side", "strict"))
            .with("portholes/pair.html", include("r-main", "side"))
            .with("portholes/main.cgi", SAYS)
            .with("portholes/side.cgi", SAYS)
            .with("portholes/strict.cgi", SAYS)
            .with("portholes/form.cgi", SAYS)
            .with("portholes/man.cgi", cgi("Status: 404|Content-Type: text/html", "printf 'no such page'; exit 1"))
            .with("portholes/php.php", "<html><body><?php echo basename(getcwd()), ' ', $_GET['q']; ?></body></html>");

    @Test
    void aByteOrderMarkHidesNoTagFromBeingMadeInert() {
        assertThat(GANGWAY.get("/marked").ok()).startsWith("<div>").doesNotContain("top secret");
    }

    @Test
    void aPrimaryThatExitsWithAnErrorKeepsItsErrorStatus() {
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
    void aMergedPageIsPrivateIfTheFrontEndHasLoggedItsVisitorIn() {
        String query = "main=Cache-Control:max-age=999&side=Cache-Control:max-age=999";
        assertThat(GANGWAY.getByFastCgi("/merged?" + query, Map.of("QUERY_STRING", query, "REMOTE_USER", "ann")))
                .contains("Cache-Control: private, max-age=9");
    }

    @Test
    void aFileWithAnInterpreterIsAPorthole() {
        assertThat(GANGWAY.get("/php?q=ahoy").ok()).isEqualTo("[portholes ahoy]");
    }
}
