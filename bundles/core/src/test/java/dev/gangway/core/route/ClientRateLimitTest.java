package dev.gangway.core.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.site.ClientSettings;
import dev.gangway.api.text.IpAddresses;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClientRateLimitTest {
    private long now;
    private final ClientRateLimit limit =
            new ClientRateLimit(ClientSettings.Rate.parse("20/s").orElseThrow(), () -> now);

    private long allowed(String address, int tries) {
        return IntStream.range(0, tries)
                .filter(i -> limit.allows(IpAddresses.parse(address).orElseThrow()))
                .count();
    }

    @Test
    void allowsAPeriodsWorthAtOnceAndThenTheRate() {
        assertThat(allowed("192.0.2.1", 100)).isEqualTo(20);
        assertThat(allowed("192.0.2.2", 100)).isEqualTo(20);
        now += Duration.ofMillis(250).toNanos();
        assertThat(allowed("192.0.2.1", 100)).isEqualTo(5);
        now += Duration.ofHours(1).toNanos();
        assertThat(allowed("192.0.2.1", 100)).isEqualTo(20);
    }

    @Test
    void anIpv6NetworkIsOneClient() {
        assertThat(allowed("2001:db8::1", 15) + allowed("2001:db8::ffff:2", 15)).isEqualTo(20);
        assertThat(allowed("2001:db8:0:1::1", 15)).isEqualTo(15);
    }

    @Test
    void aFloodOfAddressesIsBoundedAndFreesNoBusyClient() {
        long busy = 0;
        for (int i = 0; i < 3 * ClientRateLimit.MOST_CLIENTS; i++) {
            allowed("2001:db8:" + Integer.toHexString(i) + "::1", 1);
            busy += allowed("192.0.2.1", i % 50 == 0 ? 1 : 0);
        }
        assertThat(busy).isEqualTo(20);
        assertThat(limit.clients()).isLessThanOrEqualTo(ClientRateLimit.MOST_CLIENTS);
    }
}
