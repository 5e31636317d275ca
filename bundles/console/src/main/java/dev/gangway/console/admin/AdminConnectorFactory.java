package dev.gangway.console.admin;

import java.time.Duration;
import org.apache.felix.http.jetty.ConnectorFactory;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/**
 * Gives Jetty the admin socket. Felix will not start Jetty without a port of its own choosing, so it is allowed one on
 * loopback, which is closed here before any page is registered.
 */
record AdminConnectorFactory(AdminSocket socket) implements ConnectorFactory {
    /** All of Jetty's pool is kept running, so that health can be asked for while the process table is full. */
    static final int THREADS = 12;

    private static final int MOST_CONNECTIONS = 256;
    private static final Duration IDLE = Duration.ofSeconds(30);

    @Override
    public Connector createConnector(Server server) {
        try {
            for (Connector felixDefault : server.getConnectors()) {
                felixDefault.stop();
                server.removeConnector(felixDefault);
            }
            ((QueuedThreadPool) server.getThreadPool()).setMinThreads(THREADS);
            HttpConfiguration http = new HttpConfiguration();
            http.setSendServerVersion(false);
            ServerConnector connector = new ServerConnector(server, 0, 1, new HttpConnectionFactory(http));
            connector.setIdleTimeout(IDLE.toMillis());
            connector.addBean(new NetworkConnectionLimit(MOST_CONNECTIONS, connector));
            connector.open(socket.take());
            return connector;
        } catch (Exception e) {
            throw new IllegalStateException("Jetty cannot take the admin listener", e);
        }
    }
}
