package dev.gangway.api.site;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Locale;

/** The kinds of listening socket. Each is a key of {@code [listen]}. */
public enum Listener {
    HTTP,
    FASTCGI,
    AJP,
    GOPHER,
    NEWGOPHER,
    ADMIN;

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** An address as {@code gangway.toml} spells it. */
    public static String spell(SocketAddress address) {
        if (address instanceof InetSocketAddress inet) {
            String host = inet.getAddress().getHostAddress();
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
        }
        return "unix:" + address;
    }
}
