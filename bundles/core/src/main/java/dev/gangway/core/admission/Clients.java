package dev.gangway.core.admission;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.text.AddressRange;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.SessionCookie;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Remembers who has been here lately and how much each has used, in bounded memory. Times are in seconds. Any thread may use it. */
final class Clients {
    /** This takes about 5 MB, and the latest clients 2 MB more. Past it, those who come least often are forgotten first, so a flood of new addresses displaces no regular. */
    private static final int MOST = 20_000;

    /** So many of the latest clients are remembered besides, or in a long flood one who is refused would be forgotten before coming back. */
    private static final int MOST_LATEST = 10_000;

    /** A client who has stayed away for this long is new again. */
    private static final double MEMORY = 3600;

    /** Use fades with this time constant, so a client who always has one request at work has used about this many seconds. */
    private static final double FADING = 10;

    /** A client uses much who keeps more than this many requests at work, or more than this share of what a source can do at once. */
    private static final double MUCH = 2;

    private static final double LARGE_SHARE = 0.75;

    /** The order in which waiting requests are admitted. */
    enum Standing {
        /** The client has been answered lately, if only with a refusal, and has used little. */
        KNOWN,
        NEW,
        /** The client has lately used much. */
        HEAVY
    }

    /** A client's standing, and when it first came. */
    record Rank(Standing standing, double came) {}

    /** Without an initial capacity, Caffeine would not count anybody's visits until it was half full. */
    private final Cache<String, Client> known = Caffeine.newBuilder()
            .initialCapacity(MOST)
            .maximumSize(MOST)
            .executor(Runnable::run)
            .build();

    /** The oldest is first. Its own lock guards it. */
    private final Map<String, Client> latest = new LinkedHashMap<>();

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
        Client client = find(name);
        return client != null && client.isKnown(now);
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

    /** Ranks a client who has requests {@code waiting} at a source that works on {@code atOnce}, where 0 stands for any number. */
    Rank rank(String name, int waiting, int atOnce, double now) {
        Client client = find(name);
        return client == null
                ? new Rank(Standing.NEW, now)
                : client.rank(waiting, atOnce == 0 ? MUCH : Math.min(MUCH, LARGE_SHARE * atOnce), now);
    }

    /**
     * Notes an answer. A session's address is remembered too, for the requests that the same browser sends without the cookie. A new user
     * or session came when its address did, so that signing in costs nobody their place.
     */
    void answered(Request request, Identity identity, boolean served, double now) {
        double came = answered(addressOf(request), now, now);
        userOf(request, identity)
                .or(() -> served ? sessionOf(request) : Optional.empty())
                .ifPresent(name -> answered(name, came, now));
    }

    /** Notes an answer to a client who, if it is not known, counts as having come at {@code came}. Returns when it came. */
    double answered(String name, double came, double now) {
        return known.get(name, this::recallOrAdd).answered(came, now);
    }

    void used(String name, double seconds, double now) {
        known.get(name, this::recallOrAdd).use(seconds, now);
    }

    private @Nullable Client find(String name) {
        Client client = known.getIfPresent(name);
        if (client != null) {
            return client;
        }
        synchronized (latest) {
            return latest.get(name);
        }
    }

    private Client recallOrAdd(String name) {
        synchronized (latest) {
            Client client = latest.computeIfAbsent(name, first -> new Client());
            if (latest.size() > MOST_LATEST) {
                latest.remove(latest.keySet().iterator().next());
            }
            return client;
        }
    }

    private static final class Client {
        private volatile double lastAnswered = Double.NEGATIVE_INFINITY;
        private volatile double came;
        private double used;
        private double lastTook;
        private double usedAt = Double.NEGATIVE_INFINITY;

        boolean isKnown(double now) {
            return now - lastAnswered < MEMORY;
        }

        double answered(double cameIfNew, double now) {
            if (!isKnown(now)) {
                came = cameIfNew;
            }
            // This is called for every hit, on every loop, and a write to a shared field would cost more than the read.
            if (now - lastAnswered > 1) {
                lastAnswered = now;
            }
            return came;
        }

        /** One long download counts for no more than a client who always has a request at work. */
        synchronized void use(double seconds, double now) {
            used = usedBy(now) + FADING * (1 - Math.exp(-seconds / FADING));
            usedAt = now;
            lastTook = seconds;
        }

        private double usedBy(double now) {
            return used * Math.exp((usedAt - now) / FADING);
        }

        /**
         * {@code much} is the number of requests at work above which a client is heavy. Those that are waiting count as used, at up to a
         * second each, or a client who has just stopped being heavy could put any number at the front.
         */
        synchronized Rank rank(int waiting, double much, double now) {
            if (usedBy(now) + waiting * Math.min(lastTook, 1) > much * FADING) {
                return new Rank(Standing.HEAVY, came);
            }
            return isKnown(now) ? new Rank(Standing.KNOWN, came) : new Rank(Standing.NEW, now);
        }
    }
}
