package dev.gangway.core.admission;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.text.AddressRange;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.SessionCookie;
import java.util.Optional;

/** Remembers who has been here lately and how much each has used, in bounded memory. Times are in seconds. Any thread may use it. */
final class Clients {
    /** This takes about 5 MB. Past it, those who come least often are forgotten first, so a flood of new addresses displaces no regular. */
    private static final int MOST = 20_000;

    /** A client who has stayed away for this long is new again. */
    private static final double MEMORY = 3600;

    /** Use fades with this time constant, so a client who always has one request at work has used about this many seconds. */
    private static final double FADING = 10;

    /** A client uses much who keeps more than two requests at work. */
    private static final double MUCH = 2 * FADING;

    /** The order in which waiting requests are admitted. */
    enum Standing {
        /** The client has been served lately, and has used little. */
        REGULAR,
        /** The client has only been refused so far, and has come back as a browser does. */
        RETURNING,
        NEW,
        /** The client has lately used much. */
        HEAVY
    }

    private final Cache<String, Client> known =
            Caffeine.newBuilder().maximumSize(MOST).executor(Runnable::run).build();

    /**
     * Returns the name under which the sender of a request is ranked: the user whom the front end names, or a session that has been served
     * before, or else an address. A session that is new says nothing, since a crawler can make up a cookie for each request.
     */
    String nameOf(Request request, Identity identity, double now) {
        return userOf(request, identity)
                .or(() -> sessionOf(request).filter(session -> wasServed(session, now)))
                .orElseGet(() -> addressOf(request));
    }

    /** A name may be as long as a header, and a digest of it bounds the memory. */
    private static Optional<String> userOf(Request request, Identity identity) {
        String user = identity.userOf(request);
        return user.isEmpty() ? Optional.empty() : Optional.of("user " + user.hashCode());
    }

    private static Optional<String> sessionOf(Request request) {
        return SessionCookie.find(request.variable("HTTP_COOKIE"))
                .map(id -> "session " + id.cookie().hashCode());
    }

    private boolean wasServed(String name, double now) {
        Client client = known.getIfPresent(name);
        return client != null && now - client.lastServed < MEMORY;
    }

    /** Of an IPv6 address only the network counts. */
    private static String addressOf(Request request) {
        String address = request.variable("REMOTE_ADDR");
        return address.indexOf(':') < 0 && address.length() < 16
                ? address
                : IpAddresses.parse(address)
                        .map(AddressRange::ofClient)
                        .map(AddressRange::toString)
                        .orElse("");
    }

    Standing standing(String name, double now) {
        Client client = known.getIfPresent(name);
        return client == null ? Standing.NEW : client.standing(now);
    }

    /** Notes an answer. A session's address is remembered too, for the requests that the same browser sends without the cookie. */
    void answered(Request request, Identity identity, boolean served, double now) {
        Optional<String> user = userOf(request, identity);
        answered(user.orElseGet(() -> addressOf(request)), served, now);
        if (served && user.isEmpty()) {
            sessionOf(request).ifPresent(session -> answered(session, true, now));
        }
    }

    private void answered(String name, boolean served, double now) {
        known.get(name, first -> new Client()).answered(served, now);
    }

    void used(String name, double seconds, double now) {
        known.get(name, first -> new Client()).use(seconds, now);
    }

    private static final class Client {
        private volatile double lastAnswered = Double.NEGATIVE_INFINITY;
        private volatile double lastServed = Double.NEGATIVE_INFINITY;
        private double used;
        private double usedAt = Double.NEGATIVE_INFINITY;

        void answered(boolean served, double now) {
            // This is called for every hit, on every loop, and a write to a shared field would cost more than the read.
            if (now - lastAnswered > 1) {
                lastAnswered = now;
            }
            if (served && now - lastServed > 1) {
                lastServed = now;
            }
        }

        /** One long download counts for no more than a client who always has a request at work. */
        synchronized void use(double seconds, double now) {
            used = usedBy(now) + FADING * (1 - Math.exp(-seconds / FADING));
            usedAt = now;
        }

        private double usedBy(double now) {
            return used * Math.exp((usedAt - now) / FADING);
        }

        synchronized Standing standing(double now) {
            if (usedBy(now) > MUCH) {
                return Standing.HEAVY;
            }
            return now - lastServed < MEMORY
                    ? Standing.REGULAR
                    : now - lastAnswered < MEMORY ? Standing.RETURNING : Standing.NEW;
        }
    }
}
