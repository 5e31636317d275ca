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

    /** So that idle connections cannot keep a health check out. */
    private static final Duration IDLE_WHEN_FULL = Duration.ofSeconds(1);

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
            ServerConnector connector = new AdminConnector(server, new HttpConnectionFactory(http));
            connector.setIdleTimeout(IDLE.toMillis());
            NetworkConnectionLimit limit = new NetworkConnectionLimit(MOST_CONNECTIONS, connector);
            limit.setEndPointIdleTimeout(IDLE_WHEN_FULL.toMillis());
            connector.addBean(limit);
            connector.open(socket.take());
            return connector;
        } catch (Exception e) {
            throw new IllegalStateException("Jetty cannot take the admin listener", e);
        }
    }
}
