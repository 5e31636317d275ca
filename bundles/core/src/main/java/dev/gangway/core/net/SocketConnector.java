package dev.gangway.core.net;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.site.Sockets;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.LoggerFactory;

/**
 * Connects without blocking, on the loops of the {@link ListeningSockets}. It is immediate, since Felix would otherwise
 * deactivate it with the bundle that uses it, and that bundle's requests outlast a swap.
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
        SelectorLoop loop = preferred instanceof SelectorLoop own ? own : (SelectorLoop) owner.loop();
        CompletableFuture<Link> link = new CompletableFuture<>();
        loop.run(() -> {
            try {
                SocketChannel channel = address instanceof UnixDomainSocketAddress
                        ? SocketChannel.open(StandardProtocolFamily.UNIX)
                        : SocketChannel.open();
                link.whenComplete((connected, failure) -> {
                    if (failure != null) {
                        close(channel);
                    }
                });
                channel.configureBlocking(false);
                if (channel.connect(address) || channel.finishConnect()) {
                    link.complete(SocketLink.outbound(loop, channel));
                    return;
                }
                Subscription timer =
                        loop.after(timeout, () -> link.completeExceptionally(new SocketTimeoutException("timed out")));
                link.whenComplete((connected, failure) -> timer.close());
                loop.register(channel, SelectionKey.OP_CONNECT, () -> finish(loop, channel, link));
            } catch (IOException | RuntimeException e) {
                link.completeExceptionally(e);
            }
        });
        return link;
    }

    private static void finish(SelectorLoop loop, SocketChannel channel, CompletableFuture<Link> link) {
        try {
            if (channel.finishConnect()) {
                loop.register(channel, 0, () -> {});
                link.complete(SocketLink.outbound(loop, channel));
            }
        } catch (IOException | RuntimeException e) {
            link.completeExceptionally(e);
        }
    }

    private static void close(SocketChannel channel) {
        try {
            channel.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(SocketConnector.class).debug("closing a connection failed", e);
        }
    }
}
