package dev.gangway.api.site;

import dev.gangway.api.text.Hosts;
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
            return Hosts.bracket(inet.getAddress().getHostAddress()) + ":" + inet.getPort();
        }
        return "unix:" + address;
    }
}
