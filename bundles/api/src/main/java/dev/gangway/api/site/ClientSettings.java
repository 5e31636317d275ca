package dev.gangway.api.site;

import dev.gangway.api.text.AddressRange;
import dev.gangway.api.text.Times;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Who a client is, and how much one may ask.
 *
 * @param trustedProxies {@code listen.trusted-proxies}
 * @param connections {@code limits.client-connections}
 * @param rate {@code limits.client-rate}
 */
public record ClientSettings(List<AddressRange> trustedProxies, Optional<Integer> connections, Optional<Rate> rate) {
    /** Whether a peer is believed when it says whom it speaks for. */
    public boolean trusts(InetAddress peer) {
        return !trustedProxies.isEmpty() && trustedProxies.stream().anyMatch(range -> range.contains(peer));
    }

    /** So many requests in each period. They may all come at once. */
    public record Rate(int requests, Duration period) {
        /** Reads {@code 20/s}, {@code 600/m} or {@code 5/10s}. */
        public static Optional<Rate> parse(String text) {
            Matcher parts =
                    Pattern.compile("([1-9]\\d{0,6}) ?/ ?(\\d*)([smhd])").matcher(text);
            return parts.matches()
                    ? Times.parse((parts.group(2).isEmpty() ? "1" : parts.group(2)) + parts.group(3))
                            .filter(period -> !period.isZero())
                            .map(period -> new Rate(Integer.parseInt(parts.group(1)), period))
                    : Optional.empty();
        }

        /** The time after which one more request is allowed. */
        public Duration interval() {
            return period.dividedBy(requests);
        }
    }
}
