package dev.gangway.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyHeaderTest {
    private static final String SIGNATURE = "0d0a0d0a000d0a515549540a";

    private static Optional<ProxyHeader> parse(String octets) throws ProtocolException {
        return ProxyHeader.parse(ByteBuffer.wrap(Octets.bytes(octets)));
    }

    private static String binary(String hex) {
        return new String(HexFormat.of().parseHex(SIGNATURE + hex.replace(" ", "")), ISO_8859_1);
    }

    @Test
    void bothVersionsNameTheSameEnds() throws ProtocolException {
        var ends = Optional.of(new ProxyHeader.Endpoints(
                new InetSocketAddress("192.0.2.1", 56324), new InetSocketAddress("198.51.100.7", 443)));
        assertThat(parse("PROXY TCP4 192.0.2.1 198.51.100.7 56324 443\r\nGET")).contains(new ProxyHeader(45, ends));
        assertThat(parse(binary("21 11 0010 c0000201 c6336407 dc04 01bb 04000100") + "GET"))
                .contains(new ProxyHeader(32, ends));
    }

    @Test
    void aProxyMaySpeakForItself() throws ProtocolException {
        for (String header : List.of(
                "PROXY UNKNOWN\r\n", "PROXY UNKNOWN a b\r\n", binary("20 00 0000"), binary("21 31 0002 0000"))) {
            assertThat(parse(header + "x")).contains(new ProxyHeader(header.length(), Optional.empty()));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / HTTP/1.1", "PROPFIND", "POST", "PROXY\r\n", "\r\n/", "\u0016\3\1", "proxy TCP4"})
    void anythingElseIsNoHeader(String opening) throws ProtocolException {
        assertThat(parse(opening)).contains(ProxyHeader.NONE);
    }

    static Stream<String> malformed() {
        return Stream.of(
                "PROXY \r\n",
                "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\n",
                "PROXY TCP4 192.0.2.1 192.0.2.2 1\r\n",
                "PROXY TCP4 192.0.2.1  192.0.2.2 1 2\r\n",
                "PROXY TCP4 192.0.2.1 192.0.2.2 1 65536\r\n",
                "PROXY TCP4 192.0.2.1 192.0.2.2 -1 2\r\n",
                "PROXY TCP4 localhost 192.0.2.2 1 2\r\n",
                "PROXY TCP4 ::1 ::1 1 2\r\n",
                "PROXY UDP4 192.0.2.1 192.0.2.2 1 2\r\n",
                "PROXY UNKNOWN " + "x".repeat(92) + "\r\n",
                binary("11 11 0000"),
                binary("22 11 0000"),
                binary("21 11 000b c0000201 c6336407 dc04 01"));
    }

    @ParameterizedTest
    @MethodSource("malformed")
    void whatOnlyOpensLikeOneIsRefused(String opening) {
        assertThatThrownBy(() -> parse(opening))
                .isInstanceOf(ProtocolException.class)
                .hasMessageStartingWith("its PROXY header");
    }

    @Property(seed = "1", tries = 200)
    void aHeaderIsReadBackOnceItIsWholeWhateverFollows(
            @ForAll @Size(32) byte[] addresses,
            @ForAll short from,
            @ForAll short to,
            @ForAll boolean six,
            @ForAll byte[] rest)
            throws IOException {
        int size = six ? 16 : 4;
        InetSocketAddress client =
                new InetSocketAddress(InetAddress.getByAddress(Arrays.copyOf(addresses, size)), from & 0xffff);
        InetSocketAddress server = new InetSocketAddress(
                InetAddress.getByAddress(Arrays.copyOfRange(addresses, size, 2 * size)), to & 0xffff);
        String text = "PROXY TCP%d %s %s %d %d\r\n"
                .formatted(
                        client.getAddress() instanceof Inet4Address ? 4 : 6,
                        client.getAddress().getHostAddress(),
                        server.getAddress().getHostAddress(),
                        client.getPort(),
                        server.getPort());
        String binary = binary("21 %s %04x %s %04x %04x"
                .formatted(
                        six ? "21" : "11", 2 * size + 4, HexFormat.of().formatHex(addresses, 0, 2 * size), from, to));
        for (String header : List.of(text, binary)) {
            for (int length = 0; length < header.length(); length++) {
                assertThat(parse(header.substring(0, length))).isEmpty();
            }
            assertThat(parse(header + new String(rest, ISO_8859_1)))
                    .contains(new ProxyHeader(header.length(), Optional.of(new ProxyHeader.Endpoints(client, server))));
        }
    }
}
