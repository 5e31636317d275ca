package dev.gangway.api.text;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;

/** The addresses that share their first {@code bits} with {@code first}. */
public record AddressRange(InetAddress first, int bits) {
    /** A subscriber is given a whole network of this size, and can use any address in it. */
    private static final int IPV6_SUBSCRIBER = 64;

    /** Clears the bits that do not count. */
    public AddressRange {
        byte[] bytes = first.getAddress();
        for (int bit = bits; bit < bytes.length * Byte.SIZE; bit++) {
            bytes[bit / Byte.SIZE] &= (byte) ~(0x80 >> (bit % Byte.SIZE));
        }
        try {
            first = InetAddress.getByAddress(bytes);
        } catch (UnknownHostException e) {
            throw new AssertionError("the bytes came from an address", e);
        }
    }

    /** Reads one address, or a range in CIDR's notation. */
    public static Optional<AddressRange> parse(String text) {
        String[] parts = text.split("/", 2);
        return IpAddresses.parse(parts[0]).flatMap(address -> {
            int all = address.getAddress().length * Byte.SIZE;
            int bits = parts.length == 1 ? all : parts[1].matches("\\d{1,3}") ? Integer.parseInt(parts[1]) : -1;
            return bits < 0 || bits > all ? Optional.empty() : Optional.of(new AddressRange(address, bits));
        });
    }

    /** The addresses that count as one client for a limit. */
    public static AddressRange ofClient(InetAddress address) {
        return new AddressRange(address, address instanceof Inet4Address ? Integer.SIZE : IPV6_SUBSCRIBER);
    }

    public boolean contains(InetAddress address) {
        return equals(new AddressRange(address, bits));
    }

    @Override
    public String toString() {
        return first.getHostAddress() + (bits == first.getAddress().length * Byte.SIZE ? "" : "/" + bits);
    }
}
