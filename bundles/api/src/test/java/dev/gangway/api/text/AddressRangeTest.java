package dev.gangway.api.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressRangeTest {
    @ParameterizedTest
    @CsvSource({
        "10.0.0.0/8, 10.255.1.2, true", "10.0.0.0/8, 11.0.0.0, false", "10.1.2.3/9, 10.127.0.1, true",
                "10.1.2.3/9, 10.128.0.1, false",
        "127.0.0.1, 127.0.0.1, true", "127.0.0.1, ::ffff:127.0.0.1, true", "127.0.0.1, 127.0.0.2, false",
                "0.0.0.0/0, ::1, false",
        "2001:db8::/32, 2001:DB8:1::9, true", "2001:db8::/32, 2001:db9::, false", "::/0, 1.2.3.4, false"
    })
    void tellsWhatItHolds(String range, String address, boolean held) {
        assertThat(AddressRange.parse(range)
                        .orElseThrow()
                        .contains(IpAddresses.parse(address).orElseThrow()))
                .isEqualTo(held);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "localhost",
                "1.2.3",
                "1.2.3.256",
                "010.0.0.1",
                "1.2.3.4/33",
                "1.2.3.4/",
                "::1/129",
                "[::1]",
                "1.2.3.4:80",
                ":::",
                "fe80::1%lo"
            })
    void refusesWhatIsNoRange(String text) {
        assertThat(AddressRange.parse(text)).isEmpty();
    }

    @Property(seed = "5")
    void readsItsOwnSpellingOfAClient(@ForAll long network, @ForAll long host) throws Exception {
        InetAddress address = InetAddress.getByAddress(
                ByteBuffer.allocate(16).putLong(network | 1).putLong(host).array());
        AddressRange client = AddressRange.ofClient(address);
        assertThat(client.toString()).endsWith(":0:0:0:0/64");
        assertThat(AddressRange.parse(client.toString())).contains(client);
        assertThat(client.contains(address)).isTrue();
    }
}
