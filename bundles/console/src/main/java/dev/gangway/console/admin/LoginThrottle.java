package dev.gangway.console.admin;

import dev.gangway.api.text.AddressRange;
import dev.gangway.console.status.Fingerprint;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Limits how many wrong passwords a client may try. Past the limit a password is not even looked at, so the answer tells
 * nothing. Nobody is made to wait: that would hold the threads that health checks need.
 */
final class LoginThrottle {
    static final int GUESSES = 10;
    static final Duration WINDOW = Duration.ofMinutes(1);

    /** Further clients share one allowance. To forget old ones instead would give a guesser a way to start afresh. */
    static final int MOST_CLIENTS = 256;

    private static final String OTHER_CLIENTS = "others";

    /** What came of an attempt. */
    enum Outcome {
        RIGHT,
        WRONG,
        /** It is no new guess, but as a rule a tab or a script that has an old password. */
        WRONG_AGAIN,
        THROTTLED
    }

    private final LongSupplier clock;

    /** For each client, the fingerprints of its wrong guesses, and when they were made. */
    private final Map<String, Map<String, Long>> guesses = new HashMap<>();

    /** {@code clock} is in nanoseconds. */
    LoginThrottle(LongSupplier clock) {
        this.clock = clock;
    }

    synchronized Outcome attempt(InetAddress from, String credentials, BooleanSupplier isRight) {
        long now = clock.getAsLong();
        guesses.values().forEach(made -> made.values().removeIf(time -> now - time >= WINDOW.toNanos()));
        guesses.values().removeIf(Map::isEmpty);
        Map<String, Long> made = guesses.computeIfAbsent(client(from), first -> new HashMap<>());
        String guess = Fingerprint.of(credentials);
        if (made.size() >= GUESSES && !made.containsKey(guess)) {
            return Outcome.THROTTLED;
        } else if (isRight.getAsBoolean()) {
            return Outcome.RIGHT;
        }
        return made.putIfAbsent(guess, now) == null ? Outcome.WRONG : Outcome.WRONG_AGAIN;
    }

    /** Any local user can connect from any loopback address, so those are one client, and it always has its own allowance. */
    private String client(InetAddress address) {
        if (address.isLoopbackAddress()) {
            return "loopback";
        }
        String range = AddressRange.ofClient(address).toString();
        return guesses.size() < MOST_CLIENTS || guesses.containsKey(range) ? range : OTHER_CLIENTS;
    }
}
