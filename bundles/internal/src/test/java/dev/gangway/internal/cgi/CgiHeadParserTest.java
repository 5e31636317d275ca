package dev.gangway.internal.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CgiHeadParserTest {
    private static final int LIMIT = 200;

    static Stream<Arguments> outputs() {
        return Stream.of(
                Arguments.of("Content-Type: text/plain\n\nbody", "200 OK|Content-Type=text/plain|-1|body"),
                Arguments.of("content-type:a\r\n\r\n\r\n", "200 OK|content-type=a|-1|\r\n"),
                Arguments.of("A: 1\r\nA:\t2 \nB:\n\n", "200 OK|A=1,A=2,B=|-1|"),
                Arguments.of("A: \u00ff\u0085\u00a0\n\n", "200 OK|A=\u00ff\u0085\u00a0|-1|"),
                Arguments.of("A: 1\n  2\n\n", "200 OK|A=1 2|-1|"),
                Arguments.of("Status: 404\n\n", "404 Not Found||-1|"),
                Arguments.of("status: 418 Short \u0085 stout\nStatus: 200\n\n", "418 Short \u0085 stout||-1|"),
                Arguments.of("Location: http://x/\n\n", "302 Found|Location=http://x/|-1|"),
                Arguments.of("Location: /x\nStatus: 301\n\n", "301 Moved Permanently|Location=/x|-1|"),
                Arguments.of("Content-Length: 3\nContent-Length: 3\nConnection: close\n\nabc", "200 OK||3|abc"),
                Arguments.of("Content-Length: 3\nTransfer-Encoding: chunked\n\n", "200 OK||-1|"),
                Arguments.of("HTTP/1.0 201 Made\r\nLocation: /x\r\n\r\n", "201 Made|Location=/x|-1|"),
                Arguments.of("HTTP/1.1 204\n\n", "204 No Content||-1|"),
                Arguments.of("A: " + "x".repeat(LIMIT - 5) + "\n\n", "200 OK|A=" + "x".repeat(LIMIT - 5) + "|-1|"),
                Arguments.of("\u00ef\u00bb\u00bfA: 1\r\r\n\rB: \033\n\r\nb", "200 OK|A=1,B=\033|-1|b"),
                Arguments.of("A: 1\n\rContent-Length: 1\n\r\n\rb", "200 OK|A=1|-1|\rb"),
                Arguments.of("ok\nContent-Type: a\n(b): 1\n\n", "200 OK|Content-Type=a|-1|"),
                Arguments.of("Content-Type: a\nContent-Type: b\n\n", "200 OK|Content-Type=b|-1|"),
                Arguments.of("A: 1\nHTTP/1.1 404 No\n\n", "404 No|A=1|-1|"),
                Arguments.of("Status: 403.1 Denied\n\n", "403 Forbidden||-1|"),
                Arguments.of("Status: 999\n\n", "999 Status 999||-1|"),
                Arguments.of("Content-Length: -1\nContent-Length: 1\n\n", "200 OK||-1|"),
                Arguments.of("Content-Length: 1\nContent-Length: 2\n\n", "200 OK||-1|"),
                Arguments.of("Transfer-Encoding: binary\n\n", "200 OK||-1|"),
                Arguments.of("A: 1\n", "unfinished"));
    }

    @ParameterizedTest
    @MethodSource("outputs")
    void reads(String output, String expected) {
        assertThat(parse(output, output.length())).isEqualTo(expected);
        assertThat(parse(output, 1)).isEqualTo(expected);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("\nbody", "starts with an empty line"),
                Arguments.of("<html lang", "is not a header"),
                Arguments.of("hello\n\n", "is not a header"),
                Arguments.of("Content-Type : a\n\n", "is not a header"),
                Arguments.of(" A: 1\n\n", "is not a header"),
                Arguments.of(": 1\n\n", "is not a header"),
                Arguments.of("<html>\nA: 1\n\n", "is not a header"),
                Arguments.of("A: 1\rB: 2\n\n", "control character"),
                Arguments.of("A: \0\n\n", "control character"),
                Arguments.of("Status: OK\n\n", "is not a status"),
                Arguments.of("Status: 100 Continue\n\n", "is not a status"),
                Arguments.of("Status: 2000\n\n", "is not a status"),
                Arguments.of("A: " + "x".repeat(LIMIT - 4) + "\n\n", "over 200 bytes"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void refuses(String output, String why) {
        assertThatThrownBy(() -> parse(output, output.length())).hasMessageContaining(why);
        assertThatThrownBy(() -> parse(output, 1)).hasMessageContaining(why);
    }

    @ParameterizedTest
    @CsvSource({
        "HTTP/1.1 404 No, 404, 404",
        "HTTP/1.1 200 OK;Status: 404, 404, 200",
        "HTTP/1.1 200 OK;Location: http://x/, 302, 200"
    })
    void statusLineIsTheLastWordOnlyFromAnNphProgram(String lines, int usual, int nph) {
        assertThat(head(lines, false).status()).isEqualTo(usual);
        assertThat(head(lines, true).status()).isEqualTo(nph);
    }

    @ParameterizedTest
    @CsvSource({
        "ok;Status: 200, \"ok\" is not a header",
        "Content-Length: x, not one number",
        "Transfer-Encoding: gzip, is ignored"
    })
    void tellsWhatItOverlooks(String lines, String flaw) {
        assertThat(head(lines, false).flaw()).get().asString().contains(flaw);
    }

    private static CgiHead head(String lines, boolean nph) {
        return new CgiHeadParser(LIMIT, nph, false)
                .accept(ISO_8859_1.encode(lines.replace(';', '\n') + "\n\n"))
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Location: /a?b | true",
                "Location: /a;Content-Type: text/html | true",
                "Location: /a;Set-Cookie: a=b | false",
                "Location: /a;Status: 302 | false",
                "Location: /a#b | false",
                "Location: //host/a | false",
                "Location: a | false"
            })
    void tellsALocalRedirect(String lines, boolean local) {
        assertThat(head(lines, false).localLocation().isPresent()).isEqualTo(local);
    }

    @Property(seed = "3875", tries = 2000)
    void anyOutputMeansTheSameHoweverItIsCut(@ForAll("jumbles") String output) {
        assertThat(outcome(output, 1)).isEqualTo(outcome(output, output.length()));
    }

    @Provide
    Arbitrary<String> jumbles() {
        return Arbitraries.of(
                        "A: b\n",
                        "Status: ",
                        "Content-Length:",
                        "HTTP/",
                        "200",
                        "\n",
                        "\r\n",
                        "\r",
                        " ",
                        ":",
                        "\0",
                        "\u00ff",
                        "x")
                .list()
                .ofMaxSize(10)
                .map(parts -> String.join("", parts));
    }

    private static String outcome(String output, int pieceSize) {
        try {
            return parse(output, pieceSize);
        } catch (BadOutput e) {
            return "refused";
        }
    }

    private static String parse(String output, int pieceSize) {
        CgiHeadParser parser = new CgiHeadParser(LIMIT, true, false);
        for (int at = 0; at < output.length(); at += pieceSize) {
            ByteBuffer piece = ISO_8859_1.encode(output.substring(at, at + pieceSize));
            CgiHead head = parser.accept(piece).orElse(null);
            if (head != null) {
                String headers = head.headers().list().stream()
                        .map(header -> header.name() + "=" + header.value())
                        .collect(joining(","));
                return head.status() + " " + head.reason() + "|" + headers + "|" + head.length() + "|"
                        + output.substring(at + piece.position());
            }
        }
        return "unfinished";
    }
}
