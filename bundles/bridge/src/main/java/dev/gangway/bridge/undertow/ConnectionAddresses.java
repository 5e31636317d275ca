package dev.gangway.bridge.undertow;

import dev.gangway.api.text.Hosts;
import java.net.InetSocketAddress;
import org.wildfly.common.net.Inet;

/** The two ends of a connection, spelled once for all its requests. */
record ConnectionAddresses(String serverAddress, String serverPort, String remoteAddress, String remotePort) {
    ConnectionAddresses(InetSocketAddress server, InetSocketAddress remote) {
        this(spell(server), Integer.toString(server.getPort()), spell(remote), Integer.toString(remote.getPort()));
    }

    /** An address as web servers write it: {@code ::1}, where Java has {@code 0:0:0:0:0:0:0:1}. */
    static String spell(InetSocketAddress address) {
        return Inet.toOptimalString(address.getAddress());
    }

    /** SERVER_NAME for a request that names no host. */
    String serverName() {
        return Hosts.bracket(serverAddress);
    }
}
