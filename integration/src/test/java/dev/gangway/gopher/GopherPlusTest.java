package dev.gangway.gopher;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Gopher+, by the sections of its specification of 1992. */
class GopherPlusTest {
    private static final String ADMIN = " Admin: Harbour office <office@hole.example>\r\n";
    private static final String NOT_AVAILABLE = "--1\r\n1 Harbour office <office@hole.example>\r\n";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    Holes.SETTINGS
                            + """
                    host = "hole.example"
                    port = 70
                    admin = "Harbour office office@hole.example"
                    site = "The hole"
                    org = "Harbour"
                    loc = "Port Gangway"
                    geog = "50 N 5 W"
                    tz = "+0000"
                    """)
            .with(
                    "hole/gophermap",
                    """
                    Welcome
                    0Tides\ttides.txt
                    0Sign up\tform.cgi
                    7Find\tfind.cgi
                    1Far\t/\tfar.example\t70
                    :Picture\ttides.gif
                    ;Film\tfilm.mp4
                    <Sound\tsound.au
                    """)
            .with("hole/tides.txt", "high\n.\nlow\n")
            .with("hole/tides.de.txt", "Flut\n")
            .with("hole/tides.txt.Fr_CA", "marée\n")
            .with("hole/tides.ps", "%!PS")
            .with("hole/tides.gif", "GIF89a")
            .with("hole/tides.txt.abstract", "Tides.\n+Not a block\n.\n")
            .with("hole/empty.txt", "")
            .with("hole/form.cgi", "#!/bin/sh\necho \"$REQUEST_METHOD $CONTENT_LENGTH\"; cat\n")
            .with("hole/form.cgi.ask", "Ask: Name?\tAnon\r\nChoose: Boat?\tFerry\tTug\r\n")
            .with("hole/send", "#!/bin/sh\ncat\n")
            .with("hole/send.ask", "Ask: Title?\nChooseF: File?\n")
            .with(
                    "hole/find.cgi",
                    "#!/bin/sh\nprintf '0%s\\t/tides.txt\\t%s\\t70\\r\\n.\\r\\n' \"$SEARCHREQUEST\" \"$SERVER_NAME\"\n")
            .with("hole/cat.cgi", "#!/bin/sh\ncat\n")
            .with("hole/busy.cgi", "#!/bin/sh\nprintf 'Status: 503\\n\\n'\n")
            .with("hole/old.cgi", "#!/bin/sh\nprintf 'Status: 301\\nLocation: /tides.txt\\n\\n'\n");

    private static String ask(String request) {
        return Wire.ask(GANGWAY.port("gopher"), request);
    }

    private static String data(String reply) {
        assertThat(reply).startsWith("+");
        return reply.substring(reply.indexOf('\n') + 1);
    }

    @Test
    void marksItsOwnItemsAndFormsForEveryClient() {
        assertThat(ask("\r\n").lines())
                .containsExactly(
                        "iWelcome\t\tnull.host\t1",
                        "0Tides\t/tides.txt\thole.example\t70\t+",
                        "0Sign up\t/form.cgi\thole.example\t70\t?",
                        "7Find\t/find.cgi\thole.example\t70\t+",
                        "1Far\t/\tfar.example\t70",
                        ":Picture\t/tides.gif\thole.example\t70\t+",
                        ";Film\t/film.mp4\thole.example\t70\t+",
                        "<Sound\t/sound.au\thole.example\t70\t+",
                        ".");
    }

    @Test
    void repliesInAllThreeTransferForms() {
        assertThat(ask("/tides.txt\t+\r\n")).isEqualTo("+11\r\nhigh\n.\nlow\n");
        assertThat(ask("\t+\r\n")).isEqualTo("+-1\r\n" + ask("\r\n"));
        assertThat(ask("/empty.txt\t+\r\n")).isEqualTo("+-2\r\n");
    }

    @Test
    void takesDataInAllThreeTransferForms() {
        assertThat(data(ask("/cat.cgi\t+\t1\r\n+6\r\na\r\n.\r\n"))).isEqualTo("a\r\n.\r\n");
        assertThat(data(ask("/cat.cgi\t+\t1\r\n+-1\r\na\r\n.b\r\n.\r\n"))).isEqualTo("a\n.b\n");
        try (Wire wire = new Wire(GANGWAY.port("gopher"))) {
            String data = "x\r\n.\r\n".repeat(100_000);
            assertThat(data(wire.send("/cat.cgi\t+\t1\r\n+-2\r\n" + data)
                            .stopSending()
                            .rest()))
                    .isEqualTo(data);
        }
        assertThat(ask("/tides.txt\t+\t0\r\n")).startsWith("+11\r\n");
    }

    @ParameterizedTest
    @CsvSource({"+10|abc, Wrong size", "+-1|abc|, Wrong size", "10|abc, Malformed request", "+-3|, Malformed request"})
    void refusesABadDataBlock(String block, String message) {
        try (Wire wire = new Wire(GANGWAY.port("gopher"))) {
            assertThat(wire.send("/cat.cgi\t+\t1\r\n" + block.replace("|", "\r\n"))
                            .stopSending()
                            .rest())
                    .isEqualTo(NOT_AVAILABLE + message + "\r\n.\r\n");
        }
    }

    @Test
    void errorsOpenWithTheirCode() {
        assertThat(ask("/none\t+\r\n")).isEqualTo(NOT_AVAILABLE + "Selector not found\r\n.\r\n");
        assertThat(ask("/none\t!\r\n")).startsWith(NOT_AVAILABLE);
        assertThat(ask("/busy.cgi\t+\r\n")).startsWith("--1\r\n2 Harbour office <office@hole.example>\r\n");
        assertThat(ask("/old.cgi\t+\r\n")).startsWith("--1\r\n3 0/tides.txt\t/tides.txt\thole.example\t70\t+\r\n");
        assertThat(ask("x".repeat(4097) + "\t+\r\n")).startsWith(NOT_AVAILABLE + "Malformed request");
    }

    @Test
    void attributesOpenWithInfoAndHaveAnAdminAndADate() throws IOException {
        Files.setLastModifiedTime(
                GANGWAY.site().resolve("hole/tides.txt"), FileTime.from(Instant.parse("1992-08-15T18:55:03Z")));
        assertThat(ask("/tides.txt\t!\r\n"))
                .isEqualTo(
                        """
                        +-1\r
                        +INFO: 0Tides\t/tides.txt\thole.example\t70\t+\r
                        +ADMIN:\r
                         Admin: Harbour office <office@hole.example>\r
                         Mod-Date: Sat, 15 Aug 1992 18:55:03 GMT <19920815185503>\r
                        +VIEWS:\r
                         text/plain: <1k>\r
                         text/plain De_DE: <1k>\r
                         image/gif: <1k>\r
                         application/postscript: <1k>\r
                         text/plain Fr_CA: <1k>\r
                        +ABSTRACT:\r
                         Tides.\r
                         +Not a block\r
                         .\r
                        .\r
                        """);
    }

    @Test
    void theRootsAdminBlockDescribesTheSite() {
        assertThat(ask("\t!\r\n"))
                .startsWith("+-1\r\n+INFO: 1The hole\t/\thole.example\t70\t+\r\n")
                .contains(
                        " Site: The hole\r\n Org: Harbour\r\n Loc: Port Gangway\r\n Geog: 50 N 5 W\r\n TZ: +0000\r\n");
    }

    @Test
    void everyListedItemHasInfoAndAdmin() {
        List<String> items = List.of(ask("\t$\r\n").split("\\+INFO: ", -1));
        assertThat(items.stream().skip(1).map(item -> item.lines().findFirst().orElseThrow()))
                .containsExactlyElementsOf(ask("\r\n").lines().limit(8).toList());
        assertThat(items.subList(1, items.size()))
                .allSatisfy(item ->
                        assertThat(item).contains("+ADMIN:\r\n" + ADMIN).containsPattern(" Mod-Date: .*<\\d{14}>"));
    }

    @ParameterizedTest
    @CsvSource({
        "/tides.txt, !+VIEWS, +INFO: +VIEWS:",
        "/tides.txt, !+ABSTRACT+ADMIN, +INFO: +ADMIN: +ABSTRACT:",
        "/tides.txt, !+views, +INFO:",
        "/tides.txt, !+NONE, +INFO:",
        "/, $+ASK+NONE, +INFO: +ASK:"
    })
    void filtersBlocksByTheirExactNamesAndNeverFailsForIt(String selector, String command, String blocks) {
        assertThat(data(ask(selector + "\t" + command + "\r\n"))
                        .lines()
                        .filter(line -> line.startsWith("+"))
                        .map(line -> line.split(" ", 2)[0])
                        .distinct()
                        .collect(joining(" ")))
                .isEqualTo(blocks);
    }

    @ParameterizedTest
    @CsvSource({
        "Text, high",
        "text/plain, high",
        "TEXT/PLAIN En_US, high",
        "Text German, Flut",
        "text/plain De_DE, Flut",
        "text/plain Fr_CA, marée",
        "Postscript, %!PS",
        "Gif, GIF89a"
    })
    void servesTheViewThatIsAskedFor(String view, String start) {
        assertThat(data(ask("/tides.txt\t+" + view + "\r\n"))).startsWith(start);
    }

    @ParameterizedTest
    @ValueSource(strings = {"List", "application/gopher-menu", "application/Gopher+-menu"})
    void aFolderHasTheListView(String view) {
        assertThat(data(ask("\t+" + view + "\r\n"))).isEqualTo(ask("\r\n"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/tides.txt\t+MacWriteII", "/tides.txt\t+Text Swedish", "/\t+GView"})
    void refusesAViewThatIsNotThere(String request) {
        assertThat(ask(request + "\r\n")).startsWith(NOT_AVAILABLE).contains("no such view");
    }

    @Test
    void aFormPublishesItsQuestionsAndPostsTheAnswers() {
        assertThat(ask("/form.cgi\t!\r\n"))
                .contains("\t70\t?\r\n", "+ASK:\r\n Ask: Name?\tAnon\r\n Choose: Boat?\tFerry\tTug\r\n");
        assertThat(data(ask("/form.cgi\t+Text\t1\r\n+-1\r\nAda\r\nTug\r\n.\r\n")))
                .isEqualTo("POST 8\nAda\nTug\n");
        assertThat(data(ask("/form.cgi\t+\t1\r\n+10\r\nAda\r\nTug\r\n"))).isEqualTo("POST 8\nAda\nTug\n");
        assertThat(ask("/form.cgi\t$\t1\r\n+-1\r\nAda\r\nTug\r\n.\r\n")).contains("+INFO: iAda\t");
    }

    @Test
    void aFileIsTheRestOfTheDataBlock() {
        assertThat(data(ask("/send\t+\t1\r\n+9\r\nLog\r\na\r\nb"))).isEqualTo("Log\na\r\nb");
    }

    @Test
    void tellsAnOldClientThatAFormNeedsANewOne() {
        assertThat(ask("/form.cgi\r\n")).startsWith("3This item is a form\t").contains("Gopher+ client");
        assertThat(ask("/form.cgi\t+\r\n")).startsWith(NOT_AVAILABLE + "This item is a form");
    }

    @Test
    void theSearchComesBeforeTheCommandAndMayLookLikeOne() {
        assertThat(ask("/find.cgi\tboats\t$\r\n"))
                .startsWith("+-1\r\n+INFO: 0boats\t/tides.txt\thole.example\t70\t+\r\n")
                .contains("+ABSTRACT:");
        assertThat(data(ask("/find.cgi\t+boats\t+\r\n"))).startsWith("0+boats\t");
        assertThat(Stream.of("+ferry -tug", "$5 moorings", "!important"))
                .allSatisfy(
                        words -> assertThat(ask("/find.cgi\t" + words + "\r\n")).startsWith("0" + words + "\t"));
    }
}
