package dev.gangway.launcher.pipes;

import static dev.gangway.launcher.linux.Libc.EPOLLIN;
import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.eventfd;
import static dev.gangway.launcher.linux.Libc.eventfd_write;

import dev.gangway.api.io.Loop;
import dev.gangway.internal.io.Threads;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Epoll;
import dev.gangway.launcher.linux.Errno;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that waits for every exit, and for every pipe that no event loop waits for itself. */
public final class Poller implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Poller.class);

    private final Epoll epoll = new Epoll();
    private final LoopEpolls ofLoops = new LoopEpolls(Threads.LOOPS);
    private final Descriptor stop = new Descriptor(eventfd(0, O_CLOEXEC));
    private final Thread thread = Threads.named("pipes").newThread(this::turn);
    private final JobPipes jobPipes = new JobPipes();
    private boolean stopped;

    public Poller() throws IOException {
        epoll.watch(stop, EPOLLIN, events -> stopped = true);
        thread.start();
    }

    /** The set that this thread serves. */
    public Epoll epoll() {
        return epoll;
    }

    /** The set that {@code loop} hears from soonest: its own, if it can have one. */
    Epoll epollFor(Loop loop) {
        return ofLoops.of(loop).orElse(epoll);
    }

    JobPipes jobPipes() {
        return jobPipes;
    }

    private void turn() {
        try {
            while (!stopped) {
                epoll.serve();
            }
        } catch (Errno e) {
            LOG.error("waiting for child processes failed: {}", e.getMessage());
        }
    }

    @Override
    public void close() {
        eventfd_write(stop.number(), 1);
        try {
            thread.join();
            jobPipes.close();
            ofLoops.close();
            stop.close();
            epoll.descriptor().close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
