package dev.gangway.api.io;

import java.net.SocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Opens connections on the daemon's own event loops, so that a bundle needs no threads to be a client. */
@ProviderType
public interface Connector {
    /**
     * Connects to a Unix socket or a resolved address. Any thread may ask. The future completes on the link's loop, which is
     * {@code preferred} if that loop can take it.
     */
    CompletableFuture<Link> connect(SocketAddress address, Loop preferred, Duration timeout);
}
