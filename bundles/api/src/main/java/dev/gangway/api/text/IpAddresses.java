package dev.gangway.api.text;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.regex.Pattern;

/** IP addresses as they are written. No name is ever looked up. */
public final class IpAddresses {
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final Pattern FOUR = Pattern.compile(OCTET + "(?:\\." + OCTET + "){3}");
    private static final Pattern SIX = Pattern.compile("\\p{XDigit}{0,4}:[\\p{XDigit}:.]{1,44}");

    private IpAddresses() {}

    /** The address that {@code text} spells, with no brackets, zone or port. One mapped into IPv6 is read as IPv4. */
    public static Optional<InetAddress> parse(String text) {
        boolean six = SIX.matcher(text).matches();
        try {
            return six || FOUR.matcher(text).matches()
                    ? Optional.of(InetAddress.getByName(six ? "[" + text + "]" : text))
                    : Optional.empty();
        } catch (UnknownHostException malformed) {
            return Optional.empty();
        }
    }
}
