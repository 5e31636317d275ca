package dev.gangway.bridge.undertow;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectionAddressesTest {
    private static final InetSocketAddress END = new InetSocketAddress(InetAddress.getLoopbackAddress(), 8080);

    @ParameterizedTest
    @CsvSource({
        "'',            8080,  8080",
        "zoo,           80,    8080",
        "zoo:81,        81,    81",
        "zoo:65535,     65535, 65535",
        "[::1],         80,    8080",
        "[::1]:81,      81,    81",
        "zoo:,          80,    8080",
        "zoo:0,         80,    8080",
        "zoo:65536,     80,    8080",
        "zoo:+81,       80,    8080",
        "zoo:81<script, 80,    8080",
        "81,            80,    8080",
    })
    void serverPortFollowsTheHostHeader(String host, String direct, String relayed) {
        assertThat(ConnectionAddresses.direct(END, END).serverPortFor(host)).isEqualTo(direct);
        assertThat(ConnectionAddresses.relayed(END, END).serverPortFor(host)).isEqualTo(relayed);
    }
}
