package dev.gangway.gopher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.gopher.Wire.Sized;
import dev.gangway.testing.Gangway;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** New Gopher, by the sections of its specification. Unless it has to close, each test's connection carries all its requests. */
class NewGopherTest {
    private static final String MENU = "text/x-menu";
    private static final String INTERACTIVE = "application/x-interactive";
    private static final Sized DIGITS = new Sized(10, "text/plain", "0123456789");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(Holes.SETTINGS + "[limits]\nrequest-body = 1000000\n")
            .with(
                    "hole/gophermap",
                    """
                    \uFEFFGrüße
                    1Folder\tsub
                    0Digits\tdigits.txt
                    IPicture\tp.png
                    9Blob\tblob
                    7Find\tfind.cgi
                    0Form\tform.cgi
                    hWeb\tURL:https://example.org/
                    0Far\t/a b\tfar.example\t70
                    3Not first\t
                    """)
            .with("hole/digits.txt", "0123456789")
            .with("hole/large.txt", "0123456789".repeat(20_000))
            .with("hole/sub/grüße.txt", "hallo")
            .with("hole/p.png", "")
            .with("hole/blob", "\0")
            .with("hole/idle.cgi", "not executable")
            .with("hole/echo.cgi", Holes.ECHO)
            .with("hole/crash.cgi", "#!/bin/sh\nexit 1\n")
            .with("hole/flood.cgi", "#!/bin/sh\nyes | head -c \"$QUERY_STRING\"\n")
            .with("hole/drip.cgi", "#!/bin/sh\necho first\nuntil [ -e ../go ]; do sleep 0.1; done\necho last\n")
            .with(
                    "hole/find.cgi",
                    "#!/bin/sh\nprintf '0%s\\t/digits.txt\\t%s\\t%s\\r\\n.\\r\\n' \"$1\" \"$3\" \"$4\"\n")
            .with("hole/form.cgi", "#!/bin/sh\ncat\n")
            .with("hole/form.cgi.ask", "Note: Welcome\nAsk: Name:\nChoose: Boat?\tFerry\tTug\n")
            .with(
                    "hole/register.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: s\\n\\ns\\tNext\\t/echo.cgi\\tstep2\\r\\nName: \\n'\n");

    private final Wire wire = new Wire(GANGWAY.port("newgopher"));

    @AfterEach
    void close() {
        wire.close();
    }

    private Sized ask(String request) {
        return wire.send(request).sized();
    }

    private Sized post(String line, String type, String data) {
        return ask(line + "\r\n" + data.getBytes(UTF_8).length + "\t" + type + "\r\n" + data);
    }

    private static void assertError(Sized reply, String message) {
        assertThat(reply.type()).isEqualTo(MENU);
        assertThat(reply.body()).startsWith("e\t" + message + "\r\n");
    }

    @Test
    void answersSimpleAndComplexRequestsWithASizeAndAFullType() {
        assertThat(ask("/digits.txt\r\n")).isEqualTo(DIGITS);
        assertThat(ask("/digits.txt\t\r\n0\t\r\n")).isEqualTo(DIGITS);
        assertThat(ask("/sub/grüße.txt\r\n")).isEqualTo(new Sized(5, "text/plain", "hallo"));
        assertThat(ask("/blob\r\n").type()).isEqualTo("application/octet-stream");
        assertThat(ask("/p.png\r\n")).isEqualTo(new Sized(0, "image/png", ""));
    }

    @Test
    void menusAreUtf8WithNoMarkAndHaveAnErrorOnlyFirst() {
        Sized menu = ask("\r\n");
        assertThat(menu.type()).isEqualTo(MENU);
        assertThat(menu.body())
                .isEqualTo(
                        """
                        i\tGrüße\r
                        m\tFolder\t/sub\r
                        text/plain\tDigits\t/digits.txt\r
                        image/png\tPicture\t/p.png\r
                        b\tBlob\t/blob\r
                        s\tFind\t/find.cgi\r
                        s\tForm\t/form.cgi\r
                        u\tWeb\thttps://example.org/\r
                        u\tFar\tgopher://far.example:70/0/a%20b\r
                        i\tNot first\r
                        """);
        assertThat(ask("/sub\r\n").type()).isEqualTo(MENU);
    }

    @Test
    void answersPipelinedRequestsInOrder() {
        wire.send("/digits.txt\r\n/none\t\r\n3\tb\r\nabc/echo.cgi\t\r\n2\tb\r\nhi".repeat(5)
                        + "/digits.txt\r\n".repeat(2_000))
                .stopSending();
        for (int i = 0; i < 5; i++) {
            assertThat(wire.sized()).isEqualTo(DIGITS);
            assertError(wire.sized(), "Selector not found");
            assertThat(wire.sized().body()).endsWith("input: hi\n");
        }
        assertThat(wire.rest()).isEqualTo("10\ttext/plain\r\n0123456789".repeat(2_000));
    }

    @ParameterizedTest
    @CsvSource({
        "'', 0123456789",
        "-, 0123456789",
        "2-4, 234",
        "-3, 0123",
        "7-, 789",
        "9-9, 9",
        "-0, 0",
        "8-10, 89",
        "8-99999999999999999999, 89"
    })
    void aRangeIncludesItsEnd(String range, String bytes) {
        assertThat(post("/digits.txt\t\t" + range, "", "")).isEqualTo(new Sized(bytes.length(), "text/plain", bytes));
    }

    @Test
    void rangesApplyToLargeFilesMenusAndPrograms() {
        assertThat(post("/large.txt\t\t199993-199995", "", "").body()).isEqualTo("345");
        assertThat(post("/\t\t2-3", "", "").body()).isEqualTo("Gr");
        assertThat(post("/echo.cgi\t\t-2", "", "").body()).isEqualTo("arg");
    }

    @Test
    void theProbeGivesTheSizeAndTheTypeAlone() {
        assertThat(wire.send("/large.txt\t\t0-0\r\n0\t\r\n").line()).isEqualTo("200000\ttext/plain\r\n");
        assertThat(ask("/digits.txt\r\n")).isEqualTo(DIGITS);
    }

    @ParameterizedTest
    @CsvSource({
        "/none, Selector not found",
        "/idle.cgi, Permission denied",
        "/crash.cgi, Unhandled CGI error",
        "/sub/../digits.txt, Relative selectors are not allowed",
        "./digits.txt, Relative selectors are not allowed",
        "/sub/., Relative selectors are not allowed",
        "/echo.cgi/.., Relative selectors are not allowed",
        "/digits.txt>>10-|0>, Range cannot be satisfied",
        "/digits.txt>>5-4|0>, Range cannot be satisfied",
        "/large.txt>>200000-|0>, Range cannot be satisfied",
        "/digits.txt>>one-two|0>, Malformed request",
        "'/digits.txt>>1-2,4-5|0>', Malformed request",
        "/digits.txt>>-1-2|0>, Malformed request",
        "/digits.txt>>->more|0>, Malformed request",
        "/digits~.txt, Malformed request",
        "\uFEFF/digits.txt, Malformed request"
    })
    void anErrorIsAMenuAndTheConnectionGoesOn(String request, String message) {
        assertError(ask(request.replace('>', '\t').replace('~', '\0').replace("|", "\r\n") + "\r\n"), message);
        assertThat(ask("/digits.txt\r\n")).isEqualTo(DIGITS);
    }

    @Test
    void aSelectorMustBeUtf8AndWithinTheLimit() {
        assertError(wire.send("/sub/grüße.txt\r\n".getBytes(ISO_8859_1)).sized(), "Malformed request");
        String longest = "/digits.txt?" + "x".repeat(4096 - 12);
        assertThat(ask(longest + "\r\n")).isEqualTo(DIGITS);
        assertError(ask(longest + "x\r\n"), "Malformed request");
        assertThat(wire.rest()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "-1, Malformed request",
        "many, Malformed request",
        "'', Malformed request",
        "1000001, Permission denied"
    })
    void anUploadNeedsAValidSize(String size, String message) {
        assertError(ask("/echo.cgi\t\r\n" + size + "\tb\r\nabc"), message);
        assertThat(wire.rest()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/echo.cgi", "/digits.txt", "/form.cgi"})
    void aShortUploadIsTheWrongSize(String selector) {
        assertError(wire.send(selector + "\t\r\n10\ts\r\nabc").stopSending().sized(), "Wrong size");
    }

    @Test
    void aFileTakesNoUpload() {
        assertError(post("/digits.txt\t", "text/plain", "new text"), "Permission denied");
        assertThat(ask("/digits.txt\r\n")).isEqualTo(DIGITS);
    }

    @Test
    void programsGetTheListedVariablesAndNoEmptyOnes() {
        assertThat(post("/echo.cgi/more\tgrüße", "b", "x".repeat(1_000_000))
                        .body()
                        .lines())
                .contains(
                        "CONTENT_LENGTH=1000000",
                        "CONTENT_TYPE=application/octet-stream",
                        "GATEWAY_INTERFACE=CGI/1.1",
                        "PATH_INFO=/echo.cgi/more",
                        "PATH_TRANSLATED=" + GANGWAY.site().resolve("hole/echo.cgi/more"),
                        "QUERY_STRING=grüße",
                        "REMOTE_ADDR=127.0.0.1",
                        "REQUEST_METHOD=POST",
                        "SCRIPT_NAME=/echo.cgi",
                        "SERVER_NAME=127.0.0.1",
                        "SERVER_PORT=" + GANGWAY.port("newgopher"),
                        "SERVER_PROTOCOL=GOPHER/3.0")
                .anyMatch(line -> line.matches("SERVER_SOFTWARE=Gangway/\\d.*"));
        try (Wire second = new Wire(GANGWAY.port("newgopher"))) {
            assertThat(second.send("/echo.cgi\r\n").sized().body())
                    .contains("REQUEST_METHOD=GET")
                    .doesNotContain("CONTENT_", "QUERY_STRING", "=\n");
        }
    }

    @Test
    void outputOverAMebibyteHasNoSizeAndClosesTheConnection() {
        assertThat(post("/flood.cgi\t1048578", "", "")).isEqualTo(new Sized(-1, "text/plain", "y\n".repeat(524_289)));
    }

    @Test
    void slowOutputHasNoSizeAndIsStreamed() {
        assertThat(wire.send("/drip.cgi\r\n/digits.txt\r\n").line() + wire.line())
                .isEqualTo("-1\ttext/plain\r\nfirst\n");
        GANGWAY.with("go", "");
        assertThat(wire.rest()).isEqualTo("last\n");
    }

    @Test
    void aProgramLeadsAnInteractiveSession() {
        assertThat(ask("/register.cgi\r\n"))
                .isEqualTo(new Sized(31, INTERACTIVE, "s\tNext\t/echo.cgi\tstep2\r\nName: \n"));
        assertThat(post("/echo.cgi\tstep2", "s", "Name: Ada\n").body().lines())
                .contains("CONTENT_TYPE=" + INTERACTIVE, "QUERY_STRING=step2", "input: Name: Ada");
    }

    @Test
    void aFormIsAnInteractiveItem() {
        Sized step = ask("/form.cgi\r\n");
        assertThat(step.type()).isEqualTo(INTERACTIVE);
        assertThat(step.body()).isEqualTo("s\tSend\t/form.cgi\r\n# Welcome\nName: \nBoat? (Ferry, Tug): Ferry\n");
        assertThat(post("/form.cgi\t", "s", "Name: Ada\n").body()).isEqualTo("Ada\nFerry\n");
    }

    @Test
    void aSearchIsAnInteractiveItemWhoseClassicMenuIsRewritten() {
        Sized found = new Sized(30, MENU, "text/plain\tboats\t/digits.txt\r\n");
        assertThat(ask("/find.cgi\r\n")).isEqualTo(new Sized(31, INTERACTIVE, "s\tSearch\t/find.cgi\t?\r\nSearch: \n"));
        assertThat(post("/find.cgi\t?", "s", "Search: boats\n")).isEqualTo(found);
        assertThat(post("/find.cgi\tboats", "", "")).isEqualTo(found);
    }
}
