package dev.gangway.launcher.broker;

import dev.gangway.internal.io.Threads;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Epoll;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Syscall;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves every filter's listener and every relay. An epoll set says which is ready, and a pool does the work, which uses the disk. */
public final class CallBroker implements AutoCloseable {
    /** The calls that change a file's mode, owner or extended attributes. */
    public static final List<Syscall> ON_ATTRIBUTES = List.of(
            Syscall.CHMOD,
            Syscall.FCHMOD,
            Syscall.FCHMODAT,
            Syscall.FCHMODAT2,
            Syscall.CHOWN,
            Syscall.FCHOWN,
            Syscall.LCHOWN,
            Syscall.FCHOWNAT,
            Syscall.SETXATTR,
            Syscall.FSETXATTR,
            Syscall.LSETXATTR,
            Syscall.REMOVEXATTR,
            Syscall.FREMOVEXATTR,
            Syscall.LREMOVEXATTR);

    /** The calls whose denial by Landlock can be foretold. */
    public static final List<Syscall> ON_PATHS = List.of(
            Syscall.OPEN,
            Syscall.OPENAT,
            Syscall.CREAT,
            Syscall.EXECVE,
            Syscall.MKDIR,
            Syscall.MKDIRAT,
            Syscall.MKNOD,
            Syscall.MKNODAT,
            Syscall.LINK,
            Syscall.LINKAT,
            Syscall.SYMLINK,
            Syscall.SYMLINKAT,
            Syscall.UNLINK,
            Syscall.UNLINKAT,
            Syscall.RMDIR,
            Syscall.RENAME,
            Syscall.RENAMEAT,
            Syscall.RENAMEAT2);

    /** The folders that all programs share, where each can have files of its own. */
    public static final Set<Path> SHARED_FOLDERS = Set.of(Path.of("/tmp"), Path.of("/var/tmp"), Path.of("/dev/shm"));

    private static final Logger LOG = LoggerFactory.getLogger(CallBroker.class);
    private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors());
    private static final int MOST_RELAYS = 1024;
    private static final Duration CLOSE_TIME = Duration.ofSeconds(5);

    final Semaphore relays = new Semaphore(MOST_RELAYS);

    /** The pool's queue needs no bound of its own: each service and each launch has one task in it at most. */
    private final ThreadPoolExecutor pool = Threads.pool("broker", THREADS, Integer.MAX_VALUE);

    private final Set<Service> open = ConcurrentHashMap.newKeySet();
    private final Epoll epoll;

    /** Something that waits for one descriptor at a time. */
    interface Service {
        /** Either asks to be served again and returns true, or returns false, whereupon it is closed. */
        boolean serve(int events) throws Errno;

        void close();
    }

    /** Some other thread serves {@code epoll}. */
    public CallBroker(Epoll epoll) {
        this.epoll = epoll;
    }

    /**
     * Takes over a filter's listener, and answers its calls from now on.
     *
     * @param first the launch that installed the filter.
     */
    public BrokeredFilter serve(Descriptor listener, BrokeredProgram first, boolean watchesDenials) {
        BrokeredFilter filter = new BrokeredFilter(this, listener, first, watchesDenials);
        filter.awaitCall();
        return filter;
    }

    void serveWhen(Service service, Descriptor descriptor, int events) {
        open.add(service);
        try {
            epoll.once(descriptor, events, happened -> execute(() -> serve(service, happened)));
        } catch (Errno e) {
            giveUp(service, e);
        }
    }

    private void serve(Service service, int events) {
        try {
            if (!service.serve(events)) {
                close(service);
            }
        } catch (Errno | RuntimeException e) {
            giveUp(service, e);
        }
    }

    /** Once a listener is closed, the kernel fails each call that its filter would have held. */
    private void giveUp(Service service, Exception cause) {
        LOG.error("a confined program's system calls can no longer be answered, so they will fail", cause);
        close(service);
    }

    private void close(Service service) {
        if (open.remove(service)) {
            service.close();
        }
    }

    void execute(Runnable task) {
        try {
            pool.execute(task);
        } catch (RejectedExecutionException stopping) {
            // The daemon is stopping, and closes what is left.
        }
    }

    @Override
    public void close() {
        pool.shutdown();
        ProcessGroups.await(CLOSE_TIME, pool::isTerminated);
        open.forEach(this::close);
    }
}
