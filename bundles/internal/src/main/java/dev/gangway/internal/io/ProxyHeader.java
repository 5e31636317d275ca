package dev.gangway.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.text.Octets;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * What a connection opens with, as far as the PROXY protocol is concerned. A proxy that relays TCP names its client in it.
 *
 * <pre>
 * 1: PROXY TCP4|TCP6 source destination source-port destination-port CRLF, or PROXY UNKNOWN ... CRLF
 * 2: | signature (12) | version, command | family, transport | length (2) | addresses, ports | extensions ... |
 * </pre>
 *
 * @param length its bytes, or 0 if the connection opens with something else
 * @param endpoints absent if the proxy speaks for itself, as in a health check
 */
public record ProxyHeader(int length, Optional<Endpoints> endpoints) {
    public static final ProxyHeader NONE = new ProxyHeader(0, Optional.empty());

    private static final ByteBuffer TEXT = ByteBuffer.wrap(Octets.bytes("PROXY "));
    private static final ByteBuffer BINARY = ByteBuffer.wrap(Octets.bytes("\r\n\r\n\0\r\nQUIT\n"));
    private static final int LONGEST_TEXT = 107;
    private static final int BINARY_START = 16;
    private static final int LOCAL = 0x20;
    private static final int PROXY = 0x21;
    private static final int TCP4 = 0x11;
    private static final int TCP6 = 0x21;

    /** The two ends of the client's connection to the proxy. */
    public record Endpoints(InetSocketAddress client, InetSocketAddress server) {}

    /**
     * Reads the header from a connection's first bytes, and leaves those as they are. It is empty if more are needed to tell.
     *
     * @throws ProtocolException if they open like a header, and are none
     */
    public static Optional<ProxyHeader> parse(ByteBuffer opening) throws ProtocolException {
        ByteBuffer bytes = opening.slice();
        if (agrees(bytes, TEXT)) {
            return text(bytes);
        }
        return agrees(bytes, BINARY) ? binary(bytes) : Optional.of(NONE);
    }

    private static boolean agrees(ByteBuffer bytes, ByteBuffer signature) {
        int count = Math.min(bytes.limit(), signature.limit());
        return bytes.slice(0, count).equals(signature.slice(0, count));
    }

    private static Optional<ProxyHeader> text(ByteBuffer bytes) throws ProtocolException {
        String start = ISO_8859_1
                .decode(bytes.slice(0, Math.min(bytes.limit(), LONGEST_TEXT)))
                .toString();
        int end = start.indexOf('\n');
        if (end < 0) {
            require(start.length() < LONGEST_TEXT, "is over " + LONGEST_TEXT + " bytes");
            return Optional.empty();
        }
        require(start.charAt(end - 1) == '\r', "does not end in CRLF");
        String[] words = start.substring(0, end - 1).split(" ", -1);
        if (words[1].equals("UNKNOWN")) {
            return Optional.of(new ProxyHeader(end + 1, Optional.empty()));
        }
        boolean six = words[1].equals("TCP6");
        require(
                words.length == 6 && (six || words[1].equals("TCP4")),
                "is not TCP4 or TCP6 with two addresses and two ports");
        require(words[2].contains(":") == six, "has an address that is not " + words[1]);
        Endpoints endpoints = new Endpoints(address(words[2], words[4]), address(words[3], words[5]));
        return Optional.of(new ProxyHeader(end + 1, Optional.of(endpoints)));
    }

    private static InetSocketAddress address(String host, String port) throws ProtocolException {
        Optional<InetAddress> address = IpAddresses.parse(host);
        require(address.isPresent(), "has a malformed address");
        require(port.matches("\\d{1,5}") && Integer.parseInt(port) <= 0xffff, "has a malformed port");
        return new InetSocketAddress(address.orElseThrow(), Integer.parseInt(port));
    }

    private static Optional<ProxyHeader> binary(ByteBuffer bytes) throws ProtocolException {
        if (bytes.limit() < BINARY_START) {
            return Optional.empty();
        }
        int command = bytes.get(12);
        int transport = bytes.get(13);
        int length = BINARY_START + bytes.getChar(14);
        require(command == LOCAL || command == PROXY, "has an unknown version or command");
        if (bytes.limit() < length) {
            return Optional.empty();
        } else if (command == LOCAL || (transport != TCP4 && transport != TCP6)) {
            return Optional.of(new ProxyHeader(length, Optional.empty()));
        }
        int size = transport == TCP4 ? 4 : 16;
        int ports = BINARY_START + 2 * size;
        require(ports + 4 <= length, "is too short for its addresses");
        Endpoints endpoints = new Endpoints(
                address(bytes, BINARY_START, size, bytes.getChar(ports)),
                address(bytes, BINARY_START + size, size, bytes.getChar(ports + 2)));
        return Optional.of(new ProxyHeader(length, Optional.of(endpoints)));
    }

    private static InetSocketAddress address(ByteBuffer bytes, int at, int size, int port) {
        byte[] address = new byte[size];
        bytes.get(at, address);
        try {
            return new InetSocketAddress(InetAddress.getByAddress(address), port);
        } catch (UnknownHostException e) {
            throw new AssertionError("an address has 4 or 16 bytes", e);
        }
    }

    private static void require(boolean holds, String otherwise) throws ProtocolException {
        if (!holds) {
            throw new ProtocolException("its PROXY header " + otherwise + "; have the proxy send version 1 or 2");
        }
    }
}
