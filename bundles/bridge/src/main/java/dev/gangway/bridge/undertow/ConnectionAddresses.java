package dev.gangway.bridge.undertow;

import dev.gangway.api.text.Hosts;
import java.net.InetSocketAddress;
import org.wildfly.common.net.Inet;

/**
 * The two ends of a connection, spelled once for all its requests.
 *
 * @param impliedPort the port that a Host header stands for if it names none
 */
record ConnectionAddresses(
        String serverAddress, String serverPort, String impliedPort, String remoteAddress, String remotePort) {
    /** The ends of the socket itself. Its port need not be the one that the visitor asked for, as ports may be mapped. */
    static ConnectionAddresses direct(InetSocketAddress server, InetSocketAddress remote) {
        return new ConnectionAddresses(spell(server), port(server), "80", spell(remote), port(remote));
    }

    /** The ends that a PROXY header names, which are those of the visitor's own connection. */
    static ConnectionAddresses relayed(InetSocketAddress server, InetSocketAddress remote) {
        return new ConnectionAddresses(spell(server), port(server), port(server), spell(remote), port(remote));
    }

    private static String port(InetSocketAddress address) {
        return Integer.toString(address.getPort());
    }

    /** An address as web servers write it: {@code ::1}, where Java has {@code 0:0:0:0:0:0:0:1}. */
    static String spell(InetSocketAddress address) {
        return Inet.toOptimalString(address.getAddress());
    }

    /** SERVER_NAME for a request that names no host. */
    String serverName() {
        return Hosts.bracket(serverAddress);
    }

    /** SERVER_PORT for a request with this Host header, which may be empty. It follows the header, as Apache's does. */
    String serverPortFor(String host) {
        return host.isEmpty() ? serverPort : Ports.inHost(host).orElse(impliedPort);
    }
}
