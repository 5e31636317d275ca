package dev.gangway.core.route;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.site.ClientSettings;
import dev.gangway.api.text.AddressRange;
import java.net.InetAddress;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code limits.client-rate}, by the generic cell rate algorithm: each client has one number, the time at which it will have
 * made up for the requests that it has sent. Any thread may use it.
 */
final class ClientRateLimit {
    private static final Logger LOG = LoggerFactory.getLogger(ClientRateLimit.class);

    /** About 5 MB. Past it, those that ask least often are forgotten, and so start afresh. */
    static final int MOST_CLIENTS = 20_000;

    private static final long COMPLAINTS_APART = Duration.ofMinutes(1).toNanos();

    private final ClientSettings.Rate rate;
    private final LongSupplier clock;
    private final Cache<AddressRange, Client> clients = Caffeine.newBuilder()
            .maximumSize(MOST_CLIENTS)
            .executor(Runnable::run)
            .build();

    /** {@code clock} is in nanoseconds. */
    ClientRateLimit(ClientSettings.Rate rate, LongSupplier clock) {
        this.rate = rate;
        this.clock = clock;
    }

    ClientSettings.Rate rate() {
        return rate;
    }

    /** Counts a request from {@code address}, unless it is over the rate. */
    boolean allows(InetAddress address) {
        AddressRange range = AddressRange.ofClient(address);
        return clients.get(range, first -> new Client()).allows(range);
    }

    long clients() {
        clients.cleanUp();
        return clients.estimatedSize();
    }

    private final class Client {
        private long even = clock.getAsLong();
        private long nextComplaint = even;

        synchronized boolean allows(AddressRange range) {
            long now = clock.getAsLong();
            long owed = Math.max(0, even - now) + rate.interval().toNanos();
            if (owed <= rate.period().toNanos()) {
                even = now + owed;
                return true;
            }
            if (now - nextComplaint >= 0) {
                nextComplaint = now + COMPLAINTS_APART;
                LOG.warn(
                        "{} is over limits.client-rate, and is being refused; if it is a proxy, add it to listen.trusted-proxies",
                        range);
            }
            return false;
        }
    }
}
