package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.EPOLLET;
import static dev.gangway.launcher.linux.Libc.EPOLL_CTL_ADD;
import static dev.gangway.launcher.linux.Libc.EPOLL_CTL_DEL;
import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.epoll_create1;
import static dev.gangway.launcher.linux.Libc.epoll_ctl;
import static dev.gangway.launcher.linux.Libc.epoll_wait;
import static dev.gangway.launcher.linux.Libc.errno;

import com.sun.jna.Platform;
import dev.gangway.api.io.Subscription;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A set of descriptors, and who is to hear of each. Any thread may change it, and one thread serves it. */
public final class Epoll {
    private static final Logger LOG = LoggerFactory.getLogger(Epoll.class);

    // struct epoll_event is { uint32_t events; uint64_t data; }. It is packed on x86-64 alone.
    private static final int DATA_OFFSET = Platform.isIntel() ? 4 : 8;
    private static final int EVENT_SIZE = DATA_OFFSET + Long.BYTES;
    private static final int EVENTS_A_TURN = 256;

    private final Descriptor epoll;
    private final NativeBuffer ready = NativeBuffer.allocate(EVENTS_A_TURN * EVENT_SIZE);

    /**
     * By a token that is never used twice. An event can outlive its descriptor, whose number is soon reused: it may be
     * in the batch being handled, or another child may hold a copy of the descriptor on its way to exec.
     */
    private final Map<Long, IntConsumer> watchers = new ConcurrentHashMap<>();

    private final AtomicLong tokens = new AtomicLong();

    public Epoll() throws Errno {
        epoll = new Descriptor(epoll_create1(O_CLOEXEC));
    }

    /** Its own descriptor, which is readable while it has events. Its owner closes that. */
    public Descriptor descriptor() {
        return epoll;
    }

    /**
     * Calls {@code watcher} with the events of {@code fd}, beginning with those that hold now. Close the result before
     * {@code fd}. One that is edge-triggered, and is to stay open, must then be {@link #remove}d.
     */
    public Subscription watch(Descriptor fd, int events, IntConsumer watcher) throws Errno {
        Long token = tokens.incrementAndGet();
        add(token, fd, events, watcher);
        return () -> {
            // A stray edge is ignored once, but a stray level would be reported until the last copy was closed.
            if (watchers.remove(token) != null && (events & EPOLLET) == 0) {
                remove(fd);
            }
        };
    }

    /** Calls {@code watcher} once, as soon as {@code fd} has any of these events. It must stay open until then. */
    public void once(Descriptor fd, int events, IntConsumer watcher) throws Errno {
        Long token = tokens.incrementAndGet();
        add(token, fd, events, happened -> {
            watchers.remove(token);
            remove(fd);
            watcher.accept(happened);
        });
    }

    private void add(Long token, Descriptor fd, int events, IntConsumer watcher) throws Errno {
        NativeBuffer event = NativeBuffer.own();
        event.bytes().putInt(0, events).putLong(DATA_OFFSET, token);
        watchers.put(token, watcher);
        if (epoll_ctl(epoll.number(), EPOLL_CTL_ADD, fd.number(), event.address()) < 0) {
            watchers.remove(token);
            throw new Errno(errno());
        }
    }

    public void remove(Descriptor fd) {
        epoll_ctl(epoll.number(), EPOLL_CTL_DEL, fd.number(), 0);
    }

    /** Waits for events, and tells their watchers. */
    public void serve() throws Errno {
        serve(-1);
    }

    /** The same for the events that there are now, if any. */
    public void serveReady() throws Errno {
        serve(0);
    }

    private void serve(int timeout) throws Errno {
        int count = Errno.check(
                Errno.retryInterrupted(() -> epoll_wait(epoll.number(), ready.address(), EVENTS_A_TURN, timeout)));
        for (int at = 0; at < count * EVENT_SIZE; at += EVENT_SIZE) {
            tell(ready.bytes().getLong(at + DATA_OFFSET), ready.bytes().getInt(at));
        }
    }

    private void tell(long token, int events) {
        IntConsumer watcher = watchers.get(token);
        try {
            if (watcher != null) {
                watcher.accept(events);
            }
        } catch (RuntimeException | Error e) {
            LOG.error("serving a child process failed", e);
        }
    }
}
