package dev.gangway.backend.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Header;
import dev.gangway.internal.fastcgi.Records;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class ClientCodecTest {
    private static final RequestHead GET = new RequestHead("GET", "/", List.of(), RequestHead.NO_BODY, Map.of());
    private static final RequestHead POST =
            new RequestHead("POST", "//a?b", List.of(new Header("X", "\u00e9")), 3, Map.of());

    @Test
    void anHttpRequestIsJustWhatWasGiven() {
        ClientCodec codec = new HttpCodec(1024);
        assertThat(text(codec.begin(POST, new Received()))
                        + text(codec.body(bytes("ab"), false))
                        + text(codec.body(bytes("c"), true)))
                .isEqualTo("POST //a?b HTTP/1.1\r\nX: \u00e9\r\nContent-Length: 3\r\n\r\nabc");
    }

    @Test
    void everyByteAboveAsciiPassesBothWaysInALongHeader() throws BadResponse {
        String value = IntStream.range(0x80, 0x100)
                .mapToObj(Character::toString)
                .collect(joining())
                .repeat(100);
        RequestHead request = new RequestHead(
                "GET", "/", List.of(new Header("X", "a\fb\013" + value)), RequestHead.NO_BODY, Map.of());
        ClientCodec codec = new HttpCodec(16_384);
        Received received = new Received();

        assertThat(text(codec.begin(request, received))).isEqualTo("GET / HTTP/1.1\r\nX: a b " + value + "\r\n\r\n");
        codec.accept(bytes("HTTP/1.1 204 No Content\r\nX: " + value + "\r\n\r\n"));
        assertThat(received.headers).containsExactly(new Header("X", value));
    }

    @Test
    void aFastCgiRequestAsksForNoKeptConnection() {
        ClientCodec codec = new FastCgiCodec(1024);
        assertThat(text(codec.begin(POST, new Received())) + text(codec.body(bytes("abc"), true)))
                .isEqualTo("\1\1\0\1\0\10\0\0" + "\0\1\0\0\0\0\0\0" + "\1\4\0\1\0\116\0\0"
                        + "\16\4REQUEST_METHODPOST\13\5REQUEST_URI//a?b\16\1CONTENT_LENGTH3\14\0CONTENT_TYPE\6\1HTTP_X\u00e9"
                        + "\1\4\0\1\0\0\0\0" + "\1\5\0\1\0\3\0\0abc" + "\1\5\0\1\0\0\0\0");
    }

    @Property(seed = "1")
    void oneHttpConnectionCarriesResponsesHoweverTheyAreFramedAndSplit(
            @ForAll @Size(max = 4) List<@IntRange(min = 1, max = 20_000) Integer> sizes,
            @ForAll @IntRange(min = 1, max = 30_000) int step)
            throws BadResponse {
        ClientCodec codec = new HttpCodec(1024);
        for (int size : sizes) {
            String body = body(size);
            String framed = size % 2 == 0
                    ? "Content-Length: " + size + "\r\n\r\n" + body
                    : "Transfer-Encoding: chunked\r\n\r\n" + Integer.toHexString(size) + "\r\n" + body
                            + "\r\n0\r\n\r\n";
            assertThat(receive(codec, "HTTP/1.1 200 OK\r\n" + framed, step)).isEqualTo("200:" + body + ".");
            assertThat(codec.isReusable()).isTrue();
        }
    }

    @Property(seed = "1")
    void aResponseThatIsCutAnywhereNeverEnds(@ForAll boolean fastCgi, @ForAll @IntRange(min = 1, max = 60) int missing)
            throws BadResponse {
        ClientCodec codec = fastCgi ? new FastCgiCodec(1024) : new HttpCodec(1024);
        String whole = fastCgi
                ? text(Records.stdout(1, bytes("Status: 200 OK\r\n\r\n"), List.of(bytes(body(20))), true))
                : "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n";
        assertThat(receive(codec, whole.substring(0, Math.max(0, whole.length() - missing)), 7))
                .doesNotEndWith(".");
        assertThatThrownBy(() -> codec.accept(Body.end())).isInstanceOf(BadResponse.class);
    }

    @Property(seed = "1")
    void aFastCgiBodyInChunksIsDecodedHoweverItIsSplit(@ForAll @IntRange(min = 1, max = 90) int step)
            throws BadResponse {
        assertThat(receive(new FastCgiCodec(1024), inChunks("2\r\nab\r\n1\r\nc\r\n0\r\n\r\n"), step))
                .isEqualTo("200:abc.");
        assertThatThrownBy(() -> receive(new FastCgiCodec(1024), inChunks("2\r\nab\r\n"), step))
                .isInstanceOf(BadResponse.class)
                .hasMessageContaining("before the last chunk");
    }

    private static String inChunks(String body) {
        return text(Records.stdout(1, bytes("Transfer-Encoding: chunked\r\n\r\n"), List.of(bytes(body)), true));
    }

    private static String receive(ClientCodec codec, String response, int step) throws BadResponse {
        Received received = new Received();
        assertThat(codec.begin(GET, received)).isNotEmpty();
        for (int at = 0; at < response.length(); at += step) {
            codec.accept(bytes(response.substring(at, Math.min(response.length(), at + step))));
        }
        return received.text.toString();
    }

    private static String body(int size) {
        return new Random(size)
                .ints(size, 'a', 'z')
                .mapToObj(Character::toString)
                .collect(joining());
    }

    private static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(Octets.bytes(text));
    }

    private static String text(List<ByteBuffer> buffers) {
        return buffers.stream().map(ISO_8859_1::decode).collect(joining());
    }

    private static final class Received implements ResponseSink {
        final StringBuilder text = new StringBuilder();
        List<Header> headers = List.of();

        @Override
        public void head(int status, String reason, List<Header> headers, long length) {
            this.headers = headers;
            text.append(status).append(':');
        }

        @Override
        public void data(ByteBuffer bytes) {
            text.append(ISO_8859_1.decode(bytes));
        }

        @Override
        public void end() {
            text.append('.');
        }

        @Override
        public void flaw(String causeAndRemedy) {}

        @Override
        public void stderr(String line) {}
    }
}
