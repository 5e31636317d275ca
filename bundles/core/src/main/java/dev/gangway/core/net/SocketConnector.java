package dev.gangway.core.net;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.ConnectingLoop;
import dev.gangway.internal.io.LoopSocket;
import dev.gangway.internal.site.Sockets;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * Connects without blocking, on the loop that asks or else on one of the {@link ListeningSockets}. It is immediate, since
 * Felix would otherwise deactivate it with the bundle that uses it, and that bundle's requests outlast a swap.
 */
@Component(immediate = true)
public final class SocketConnector implements Connector {
    /** {@code gangway check} has none, and still needs the bundles that would connect. */
    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    private volatile @Nullable Sockets sockets;

    @Override
    public CompletableFuture<Link> connect(SocketAddress address, Loop preferred, Duration timeout) {
        Sockets owner = sockets;
        if (owner == null) {
            return failedFuture(new Failure(Failure.Kind.UNAVAILABLE, "the daemon is not serving"));
        }
        ConnectingLoop loop = preferred instanceof ConnectingLoop own && own.canConnectTo(address)
                ? own
                : (ConnectingLoop) owner.loop();
        CompletableFuture<Link> link = new CompletableFuture<>();
        loop.run(() -> loop.when(
                Futures.attempt(() -> connectWithin(timeout, loop, address)),
                socket -> link.complete(SocketLink.outbound(socket)),
                link::completeExceptionally));
        return link;
    }

    private static CompletableFuture<LoopSocket> connectWithin(
            Duration timeout, ConnectingLoop loop, SocketAddress address) {
        CompletableFuture<LoopSocket> socket = loop.connect(address);
        if (!socket.isDone()) {
            Subscription timer =
                    loop.after(timeout, () -> socket.completeExceptionally(new SocketTimeoutException("timed out")));
            socket.whenComplete((connected, failure) -> timer.close());
        }
        return socket;
    }
}
