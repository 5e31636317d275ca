package dev.gangway.backend.settings;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a back end listens. Its text is as the settings spell it. */
public sealed interface Address {
    Pattern HOST_AND_PORT = Pattern.compile("(?:(https?)://)?(?:([\\w.-]+)|\\[([\\p{XDigit}:.]+)])(?::(\\d{1,5}))?/?");

    /** The most bytes that Java lets a socket's path have. */
    int LONGEST_PATH = 106;

    record Unix(Path path) implements Address {
        @Override
        public String toString() {
            return "unix:" + path;
        }
    }

    /** {@code host} is a name or an IP address, without brackets. */
    record Tcp(String host, int port, boolean secure) implements Address {
        @Override
        public String toString() {
            return (secure ? "https://" : "") + Hosts.bracket(host) + ":" + port;
        }
    }

    /** {@code unix:PATH}, {@code HOST:PORT} or, if {@code urls} will do, one with no path. A relative path starts at {@code home}. */
    static Optional<Address> parse(String text, Path home, boolean urls) {
        if (text.matches("unix:\\P{Cc}+")) {
            Path path = home.resolve(text.substring("unix:".length())).normalize();
            return Octets.of(path.toString()).length() <= LONGEST_PATH ? Optional.of(new Unix(path)) : Optional.empty();
        }
        Matcher parts = HOST_AND_PORT.matcher(text);
        if (!parts.matches() || (parts.group(1) == null ? parts.group(4) == null : !urls)) {
            return Optional.empty();
        }
        boolean secure = "https".equals(parts.group(1));
        int port = parts.group(4) != null ? Integer.parseInt(parts.group(4)) : secure ? 443 : 80;
        String host = parts.group(2) != null ? parts.group(2) : parts.group(3);
        boolean valid = port > 0
                && port <= 0xffff
                && (parts.group(2) != null || IpAddresses.parse(host).isPresent());
        return valid ? Optional.of(new Tcp(host, port, secure)) : Optional.empty();
    }
}
