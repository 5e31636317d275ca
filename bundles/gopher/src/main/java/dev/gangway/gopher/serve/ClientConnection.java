package dev.gangway.gopher.serve;

import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.gopher.settings.GopherSettings;
import java.net.InetSocketAddress;

/**
 * The connection that requests come in on.
 *
 * @param listener {@code GOPHER} or {@code NEWGOPHER}
 * @param memory what to charge for anything that is held until the current request has ended
 */
public record ClientConnection(
        Listener listener,
        Loop loop,
        InetSocketAddress local,
        InetSocketAddress remote,
        boolean secure,
        MemoryAccount memory) {
    public boolean speaksNewGopher() {
        return listener == Listener.NEWGOPHER;
    }

    /** This server's name in menus: the one that is set, or else the address that the client has just reached. */
    public String host(Settings settings) {
        return GopherSettings.of(settings).host().orElseGet(() -> local.getAddress()
                .getHostAddress());
    }

    /** This server's port in menus. */
    public int port(Settings settings) {
        return speaksNewGopher()
                ? local.getPort()
                : GopherSettings.of(settings).port().orElse(local.getPort());
    }

    String scheme() {
        return speaksNewGopher() ? "newgopher" : secure ? "gophers" : "gopher";
    }
}
