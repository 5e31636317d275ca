package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.EINTR;
import static dev.gangway.launcher.Libc.EPOLLET;
import static dev.gangway.launcher.Libc.EPOLLIN;
import static dev.gangway.launcher.Libc.EPOLL_CTL_ADD;
import static dev.gangway.launcher.Libc.EPOLL_CTL_DEL;
import static dev.gangway.launcher.Libc.O_CLOEXEC;
import static dev.gangway.launcher.Libc.epoll_create1;
import static dev.gangway.launcher.Libc.epoll_ctl;
import static dev.gangway.launcher.Libc.epoll_wait;
import static dev.gangway.launcher.Libc.errno;
import static dev.gangway.launcher.Libc.eventfd;
import static dev.gangway.launcher.Libc.eventfd_write;
import static dev.gangway.launcher.Libc.strerror;

import com.sun.jna.Platform;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that waits, in epoll, for every pipe and every exit. */
final class Poller implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Poller.class);

    // struct epoll_event is { uint32_t events; uint64_t data; }. It is packed on x86-64 alone.
    private static final int DATA_OFFSET = Platform.isIntel() ? 4 : 8;
    private static final int EVENT_SIZE = DATA_OFFSET + Long.BYTES;
    private static final int EVENTS_A_TURN = 256;

    private final Descriptor epoll = new Descriptor(epoll_create1(O_CLOEXEC));
    private final Descriptor stop = new Descriptor(eventfd(0, O_CLOEXEC));
    private final Thread thread = Threads.named("pipes").newThread(this::turn);

    /**
     * By a token that is never used twice. An event can outlive its descriptor, whose number is soon reused: it may be
     * in the batch being handled, or another child may hold a copy of the descriptor on its way to exec.
     */
    private final Map<Long, IntConsumer> watchers = new ConcurrentHashMap<>();

    private final AtomicLong tokens = new AtomicLong();
    private final JobPipes jobPipes = new JobPipes();
    private boolean stopped;

    Poller() throws Errno {
        watch(stop, EPOLLIN, events -> stopped = true);
        thread.start();
    }

    /** Calls {@code watcher} on this thread with the events of {@code fd}. Close the result, and then {@code fd}. */
    Subscription watch(Descriptor fd, int events, IntConsumer watcher) throws Errno {
        int number = fd.number();
        Long token = tokens.incrementAndGet();
        NativeBuffer event = NativeBuffer.own();
        event.bytes().putInt(0, events).putLong(DATA_OFFSET, token);
        watchers.put(token, watcher);
        if (epoll_ctl(epoll.number(), EPOLL_CTL_ADD, number, event.address()) < 0) {
            watchers.remove(token);
            throw new Errno(errno());
        }
        return () -> {
            // A stray edge is ignored once, but a stray level would be reported until the last copy was closed.
            if (watchers.remove(token) != null && (events & EPOLLET) == 0) {
                epoll_ctl(epoll.number(), EPOLL_CTL_DEL, number, 0);
            }
        };
    }

    JobPipes jobPipes() {
        return jobPipes;
    }

    private void turn() {
        NativeBuffer events = NativeBuffer.allocate(EVENTS_A_TURN * EVENT_SIZE);
        while (!stopped) {
            int count = epoll_wait(epoll.number(), events.address(), EVENTS_A_TURN, -1);
            if (count < 0 && errno() != EINTR) {
                LOG.error("waiting for child processes failed: {}", strerror(errno()));
                return;
            }
            for (int at = 0; at < count * EVENT_SIZE; at += EVENT_SIZE) {
                tell(events.bytes().getLong(at + DATA_OFFSET), events.bytes().getInt(at));
            }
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

    @Override
    public void close() {
        eventfd_write(stop.number(), 1);
        try {
            thread.join();
            jobPipes.close();
            stop.close();
            epoll.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
