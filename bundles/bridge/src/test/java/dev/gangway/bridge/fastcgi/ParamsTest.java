package dev.gangway.bridge.fastcgi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.fastcgi.MalformedRecord;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParamsTest {
    @ParameterizedTest
    @CsvSource({
        "01 01 41 62, {A=b}",
        "01 00 41, {A=}",
        "80000001 80000002 41 ff80, {A=\u00ff\u0080}",
        "01 01 41 62 01 01 42 63, '{A=b, B=c}'",
        "'', {}"
    })
    void readsPairsWholeAndAByteAtATime(String hex, String variables) throws MalformedRecord {
        byte[] stream = HexFormat.of().parseHex(hex.replace(" ", ""));
        assertThat(read(stream, 100, false)).hasToString(variables);
        assertThat(read(stream, 1, false)).hasToString(variables);
    }

    @ParameterizedTest
    @ValueSource(strings = {"01", "0101", "010141", "800000", "01800000", "ffffffffffffffff41"})
    void refusesAPairThatIsCutShort(String hex) {
        assertThatThrownBy(() -> read(HexFormat.of().parseHex(hex), 1, false)).isInstanceOf(MalformedRecord.class);
    }

    @Property(seed = "4")
    void givesBackAnyBytesHoweverTheyAreSplit(
            @ForAll @Size(max = 5)
                    Map<@CharRange(from = 0, to = 0xff) String, @CharRange(from = 0, to = 0xff) String> variables,
            @ForAll @IntRange(min = 1, max = 400) int step)
            throws MalformedRecord {
        String[] pairs = variables.entrySet().stream()
                .flatMap(pair -> Stream.of(pair.getKey(), pair.getValue()))
                .toArray(String[]::new);
        assertThat(read(stream(pairs), step, false)).isEqualTo(variables);
    }

    @Test
    void aRepeatedParameterIsTheFirstOrTheLastButARepeatedHeaderIsJoined() throws MalformedRecord {
        byte[] stream = stream("A 1 A 2 HTTP_HOST a HTTP_HOST b HTTP_X 1 HTTP_X 2 HTTP_X 3 HTTP_COOKIE a HTTP_COOKIE b"
                .split(" ", -1));
        assertThat(read(stream, 7, false))
                .isEqualTo(Map.of("A", "1", "HTTP_HOST", "a", "HTTP_X", "1, 2, 3", "HTTP_COOKIE", "a; b"));
        assertThat(read(stream, 7, true))
                .isEqualTo(Map.of("A", "2", "HTTP_HOST", "b", "HTTP_X", "1, 2, 3", "HTTP_COOKIE", "a; b"));
    }

    @Test
    void aConflictingRepeatIsKeptBesideTheFirst() throws MalformedRecord {
        Params params = new Params(1000);
        params.add(ByteBuffer.wrap(stream("A 1 A 2 A 3 B 1 B 1 HTTP_X 1 HTTP_X 2".split(" ", -1))));

        assertThat(params.variables(Settings.RepeatedParams.BOTH))
                .isEqualTo(Map.of("A", "1", "B", "1", "HTTP_X", "1, 2"));
        assertThat(params.repeated()).isEqualTo(Map.of("A", "3"));
    }

    @Test
    void dropsTheProxyHeader() throws MalformedRecord {
        assertThat(read(stream("HTTP_PROXY", "a", "HTTP_PROXY", "b"), 100, false))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    nginx with an index | /a/      | SERVER_SOFTWARE=nginx/1 DOCUMENT_URI=/a/ SCRIPT_NAME=/a/index.cgi
                    nginx, rewritten    | /new     | SERVER_SOFTWARE=nginx/1 SCRIPT_NAME=/new REQUEST_URI=/old
                    Apache's SetHandler | /a.cgi/b | SCRIPT_NAME=/a.cgi PATH_INFO=/b REQUEST_URI=/x/../a.cgi/b
                    Apache's includes   | /part    | SCRIPT_NAME=/part DOCUMENT_URI=/whole.shtml
                    Caddy               | /%41     | SCRIPT_NAME= DOCUMENT_URI= PATH_INFO=/%41 REQUEST_URI=/%2541
                    jFastCGI            | /a/A     | PATH_INFO=/a REQUEST_URI=/a/%41?q
                    only PATH_INFO      | /a       | PATH_INFO=/a
                    only a file         | /        | SCRIPT_FILENAME=/usr/lib/cgi-bin/a
                    """)
    void findsThePath(String frontEnd, String path, String sent) {
        Map<String, String> variables = Stream.of(sent.split(" ", -1))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        assertThat(Params.path(variables)).as(frontEnd).isEqualTo(path);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-2", "+1", "1 ", "0x10", "1, 1", "18446744073709551621"})
    void refusesALengthThatIsNoNumber(String length) {
        assertThatThrownBy(() -> Params.bodyLength(Map.of("CONTENT_LENGTH", length)))
                .isInstanceOfSatisfying(
                        Failure.class, failure -> assertThat(failure.status()).isEqualTo(400));
    }

    private static byte[] stream(String... pairs) {
        ByteBuffer out = ByteBuffer.allocate(1 << 16);
        for (int i = 0; i < pairs.length; i += 2) {
            for (int length : List.of(pairs[i].length(), pairs[i + 1].length())) {
                if (length < 128) {
                    out.put((byte) length);
                } else {
                    out.putInt(length | Integer.MIN_VALUE);
                }
            }
            out.put(Octets.bytes(pairs[i] + pairs[i + 1]));
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    /** The limit is the stream's own length, so this also shows that a head of exactly the limit is taken. */
    private static Map<String, String> read(byte[] stream, int step, boolean lastWins) throws MalformedRecord {
        Params params = new Params(stream.length);
        for (int at = 0; at < stream.length; at += step) {
            params.add(ByteBuffer.wrap(stream, at, Math.min(step, stream.length - at)));
        }
        return params.variables(lastWins ? Settings.RepeatedParams.LAST : Settings.RepeatedParams.FIRST);
    }
}
