package dev.gangway.bridge.undertow;

import dev.gangway.internal.io.Threads;
import java.lang.invoke.MethodHandles;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.xnio.Xnio;
import org.xnio.XnioIoThread;
import org.xnio.XnioWorker;
import org.xnio.channels.Channels;
import org.xnio.conduits.Conduits;

/**
 * XNIO's I/O threads, which HTTP and AJP share. There is one for each processor, since they also serve the connections to back ends, and
 * the HTTP listener may have no front end beside it.
 */
final class IoThreads {
    /** Time for what a request leaves behind on its loop, such as the KILL that follows a TERM. */
    private static final Duration AFTERMATH = Duration.ofSeconds(10);

    /** XNIO insists on a pool for blocking work. Nothing is given to it, so it never has a thread. */
    private final ExecutorService unused = Threads.pool("xnio-task", 1, 1);

    final XnioWorker worker = Xnio.getInstance(Xnio.class.getClassLoader())
            .createWorkerBuilder()
            .setWorkerName("gangway-xnio")
            .setDaemon(true)
            .setWorkerIoThreads(Runtime.getRuntime().availableProcessors())
            .setExternalExecutorService(unused)
            .build();

    private final Map<XnioIoThread, XnioLoop> loops = new ConcurrentHashMap<>();

    IoThreads() {
        // Each opens /dev/null when it is first used. With no descriptor free just then, it would fail for good.
        try {
            MethodHandles.lookup().ensureInitialized(Channels.class);
            MethodHandles.lookup().ensureInitialized(Conduits.class);
        } catch (IllegalAccessException e) {
            throw new LinkageError("both classes are public", e);
        }
    }

    XnioLoop loop(XnioIoThread thread) {
        return loops.computeIfAbsent(thread, XnioLoop::new);
    }

    /** Ends the threads in a while. */
    void retire() {
        worker.getIoThread().executeAfter(this::stop, AFTERMATH.toMillis(), TimeUnit.MILLISECONDS);
    }

    private void stop() {
        worker.shutdown();
        unused.shutdown();
    }
}
