package dev.gangway.cgi;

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
import org.junit.jupiter.api.Test;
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
                Arguments.of("<html>", "is not a header"),
                Arguments.of("hello\n", "is not a header"),
                Arguments.of("Content-Type : a\n\n", "is not a header"),
                Arguments.of(" A: 1\n\n", "is not a header"),
                Arguments.of(": 1\n\n", "is not a header"),
                Arguments.of("A: 1\nHTTP/1.1 200 OK\n\n", "is not a header"),
                Arguments.of("A: 1\rB: 2\n\n", "control character"),
                Arguments.of("\rA: 1\n\n", "control character"),
                Arguments.of("A: \0\n\n", "control character"),
                Arguments.of("Status: OK\n\n", "is not a status"),
                Arguments.of("Status: 100 Continue\n\n", "is not a status"),
                Arguments.of("Status: 2000\n\n", "is not a status"),
                Arguments.of("Content-Length: -1\n\n", "is not one number"),
                Arguments.of("Content-Length: 1\nContent-Length: 2\n\n", "is not one number"),
                Arguments.of("Transfer-Encoding: gzip\n\n", "is not chunked"),
                Arguments.of("A: " + "x".repeat(LIMIT - 4) + "\n\n", "over 200 bytes"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void refuses(String output, String why) {
        assertThatThrownBy(() -> parse(output, output.length())).hasMessageContaining(why);
        assertThatThrownBy(() -> parse(output, 1)).hasMessageContaining(why);
    }

    @Test
    void onlyAnNphProgramMayPrintAStatusLine() {
        assertThatThrownBy(() -> new CgiHeadParser(LIMIT, false).accept(ISO_8859_1.encode("HTTP/1.1 200 OK\n\n")))
                .hasMessageContainingAll("\"HTTP/1.1 200 OK\" is not a header", "starts with nph-");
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
        ByteBuffer output = ISO_8859_1.encode(lines.replace(';', '\n') + "\n\n");

        assertThat(new CgiHeadParser(LIMIT, false)
                        .accept(output)
                        .orElseThrow()
                        .localLocation()
                        .isPresent())
                .isEqualTo(local);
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
        CgiHeadParser parser = new CgiHeadParser(LIMIT, true);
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
