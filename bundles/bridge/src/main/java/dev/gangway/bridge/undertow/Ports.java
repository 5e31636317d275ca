package dev.gangway.bridge.undertow;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the port numbers in headers. */
final class Ports {
    private Ports() {}

    /** Whether the text is a number from 1 to 65535, with no sign and no leading zero. */
    static boolean isPort(@Nullable String text) {
        if (text == null || text.isEmpty() || text.length() > 5 || text.charAt(0) == '0') {
            return false;
        }
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return Integer.parseInt(text) <= 0xffff;
    }

    /** The port that a Host header names, if it names a valid one. */
    static Optional<String> inHost(String host) {
        int colon = host.lastIndexOf(':');
        return colon < 0
                ? Optional.empty()
                : Optional.of(host.substring(colon + 1)).filter(Ports::isPort);
    }
}
