package dev.gangway.launcher.pipes;

import dev.gangway.api.io.Loop;
import dev.gangway.internal.io.SelectingLoop;
import dev.gangway.launcher.linux.Epoll;
import dev.gangway.launcher.linux.Errno;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectableChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An {@link Epoll} for each event loop, which the loop serves between its sockets. A pipe in it wakes that loop and no other
 * thread. They are all opened at the start, since descriptors may be short by the time that one is wanted.
 */
final class LoopEpolls implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LoopEpolls.class);

    private record Entry(Epoll epoll, SelectableChannel channel) {}

    private final List<Entry> all = new ArrayList<>();
    private final Map<SelectingLoop, Optional<Epoll>> taken = new ConcurrentHashMap<>();
    private int used;

    LoopEpolls(int loops) throws IOException {
        while (all.size() < loops) {
            Epoll epoll = new Epoll();
            Optional<SelectableChannel> channel = DescriptorChannels.of(epoll.descriptor());
            if (channel.isEmpty()) {
                epoll.descriptor().close();
                return;
            }
            all.add(new Entry(epoll, channel.get()));
        }
    }

    /** The loop's own, unless it or this Java cannot serve one. */
    Optional<Epoll> of(Loop loop) {
        return loop instanceof SelectingLoop selecting
                ? taken.computeIfAbsent(selecting, this::take)
                : Optional.empty();
    }

    private synchronized Optional<Epoll> take(SelectingLoop loop) {
        return used < all.size() ? attach(all.get(used++), loop) : Optional.empty();
    }

    private static Optional<Epoll> attach(Entry entry, SelectingLoop loop) {
        try {
            loop.watch(entry.channel(), () -> {
                try {
                    entry.epoll().serveReady();
                } catch (Errno e) {
                    throw new UncheckedIOException(e);
                }
            });
            return Optional.of(entry.epoll());
        } catch (IOException stopping) {
            return Optional.empty();
        }
    }

    @Override
    public synchronized void close() {
        for (Entry entry : all) {
            try {
                entry.channel().close();
            } catch (IOException e) {
                LOG.debug("closing a loop's epoll failed", e);
            }
        }
    }
}
