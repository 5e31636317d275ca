package dev.gangway.core.net;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import java.io.IOException;
import java.nio.channels.Channel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts one listener's connections while a bundle holds the loan of it. All but its count lives on one loop. */
final class Acceptor {
    private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);
    private static final int ACCEPTS_A_TURN = 64;
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final Duration COMPLAINTS_APART = Duration.ofSeconds(5);

    private final Listener listener;
    private final List<ServerSocketChannel> channels;
    private final Optional<ServerSocketChannel> inherited;
    private final SelectorLoop loop;
    private final Supplier<SelectorLoop> nextLoop;
    private final IntSupplier limit;
    private final AtomicInteger open = new AtomicInteger();
    /** The newest is last, and is the one that serves. An older one takes over again if that withdraws. */
    private final Deque<Consumer<SocketLink>> borrowers = new ArrayDeque<>();

    private @Nullable Consumer<SocketLink> server;
    private boolean complained;

    /** One of the {@code channels} may be {@code inherited}. */
    Acceptor(
            Listener listener,
            List<ServerSocketChannel> channels,
            Optional<ServerSocketChannel> inherited,
            Supplier<SelectorLoop> loops,
            IntSupplier limit) {
        this.listener = listener;
        this.channels = new ArrayList<>(channels);
        this.inherited = inherited;
        this.loop = loops.get();
        this.nextLoop = loops;
        this.limit = limit;
    }

    Subscription lend(Consumer<SocketLink> borrower) {
        loop.execute(() -> {
            borrowers.addLast(borrower);
            server = borrower;
            watch(true);
        });
        return () -> loop.execute(() -> {
            borrowers.remove(borrower);
            server = borrowers.peekLast();
            watch(server != null);
        });
    }

    /**
     * Takes the connections that the kernel has already accepted, which closing would reset, and then closes. An inherited
     * socket is only left alone: closing it would make Java put /dev/null in place of stdout and stderr.
     */
    void close() {
        loop.execute(() -> {
            channels.forEach(channel -> accept(channel, ServerSockets.BACKLOG));
            watch(false);
            inherited.ifPresent(channels::remove);
            for (ServerSocketChannel channel : channels) {
                try {
                    channel.close();
                    // Until then the kernel would go on accepting.
                    loop.finishClosing();
                } catch (IOException e) {
                    LOG.debug("closing a listening socket failed", e);
                }
            }
        });
    }

    private void watch(boolean wanted) {
        for (ServerSocketChannel channel : channels) {
            try {
                loop.register(channel, wanted ? SelectionKey.OP_ACCEPT : 0, () -> accept(channel, ACCEPTS_A_TURN));
            } catch (ClosedChannelException e) {
                LOG.debug("the {} listener has already closed", listener.key());
            }
        }
    }

    private void accept(ServerSocketChannel channel, int most) {
        try {
            SocketChannel accepted;
            for (int i = 0; i < most && server != null && (accepted = channel.accept()) != null; i++) {
                admit(accepted, server);
            }
        } catch (IOException e) {
            complain("cannot accept a connection (" + e.getMessage() + "); raise the limit on open files");
            watch(false);
            loop.after(PAUSE, () -> watch(server != null));
        }
    }

    private void admit(SocketChannel accepted, Consumer<SocketLink> borrower) {
        if (open.get() >= limit.getAsInt()) {
            complain("is closing connections over its " + limit.getAsInt() + "; raise limits.connections");
            discard(accepted);
            return;
        }
        try {
            SocketLink link = new SocketLink(new SelectorSocket(nextLoop.get(), accepted), open::decrementAndGet);
            open.incrementAndGet();
            link.loop().run(() -> link.handTo(borrower));
        } catch (IOException goneAlready) {
            discard(accepted);
        }
    }

    private void complain(String what) {
        if (!complained) {
            complained = true;
            LOG.warn("the {} listener {}", listener.key(), what);
            loop.after(COMPLAINTS_APART, () -> complained = false);
        }
    }

    private static void discard(Channel channel) {
        try {
            channel.close();
        } catch (IOException e) {
            LOG.debug("closing a socket failed", e);
        }
    }
}
