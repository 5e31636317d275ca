package dev.gangway.console.admin;

import java.nio.channels.SelectableChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.io.SelectorManager;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.IO;

/**
 * A connector that leaves no connection open when it stops. Jetty closes only those that have reached its selector. One
 * that it has accepted and queued for the selector is forgotten, and its client would wait for ever.
 */
final class AdminConnector extends ServerConnector {
    private final Set<SelectableChannel> accepted = ConcurrentHashMap.newKeySet();

    AdminConnector(Server server, HttpConnectionFactory http) {
        super(server, 0, 1, http);
        addBean(new SelectorManager.AcceptListener() {
            @Override
            public void onAccepting(SelectableChannel channel) {
                accepted.removeIf(earlier -> !earlier.isOpen());
                accepted.add(channel);
            }
        });
    }

    @Override
    protected void doStop() throws Exception {
        try {
            super.doStop();
        } finally {
            accepted.forEach(IO::close);
            accepted.clear();
        }
    }
}
