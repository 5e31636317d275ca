package dev.gangway.launcher.pipes;

import static dev.gangway.launcher.linux.Libc.EPOLLET;
import static dev.gangway.launcher.linux.Libc.EPOLLHUP;
import static dev.gangway.launcher.linux.Libc.EPOLLIN;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Exit;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Epoll;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.NativeBuffer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Our end of a child's stdout. It is watched edge-triggered, and read only when somebody asks, so a full pipe
 * is the back-pressure. A read that would find nothing is not made: an answer costs one system call here, and
 * one more, for stderr, if a loop waits for it.
 *
 * <p>After the child's exit it is read for as long as {@link LateOutput} allows. What comes later still is dropped.
 */
final class StdoutPipe implements Body {
    private static final String ENDED_EARLY =
            "[a background job holds stdout, and what it writes there from now on is dropped; start it with >/dev/null]";

    private final Descriptor pipe;
    private final Poller poller;
    private final StderrPipe stderr;
    private Epoll epoll;
    private Subscription watch = () -> {};

    /** Whether the pipe may hold something. If not, an edge will come when it does. */
    private boolean readable;

    private boolean hungUp;
    private boolean closed;

    private boolean begun;

    /** How much is still to be read. It is bounded when a signal kills the child, whose output is then not waited for. */
    private long left = Long.MAX_VALUE;

    private @Nullable LateOutput late;

    /** Set once the output has ended though a job holds the pipe. */
    private @Nullable Subscription held;

    private long dropped;

    private @Nullable CompletableFuture<ByteBuffer> waiting;

    /** What {@link #isReady} found. */
    private @Nullable CompletableFuture<ByteBuffer> ahead;

    StdoutPipe(Descriptor pipe, Poller poller, StderrPipe stderr) {
        this.pipe = pipe;
        this.poller = poller;
        this.stderr = stderr;
        this.epoll = poller.epoll();
    }

    synchronized void watch() throws Errno {
        pipe.stopBlocking();
        watch = epoll.watch(pipe, EPOLLIN | EPOLLET, this::onEdge);
    }

    synchronized void expectReadsOn(Loop loop) {
        if (held == null) {
            moveTo(poller.epollFor(loop));
        }
    }

    /** No edge is lost, since the next set begins with what the pipe holds. */
    private void moveTo(Epoll next) {
        if (next == epoll || !pipe.isOpen()) {
            return;
        }
        try {
            Subscription moved = next.watch(pipe, EPOLLIN | EPOLLET, this::onEdge);
            watch.close();
            epoll.remove(pipe);
            watch = moved;
            epoll = next;
        } catch (Errno refused) {
            // It is still watched where it was.
        }
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public synchronized CompletableFuture<ByteBuffer> read() {
        if (waiting != null) {
            throw new IllegalStateException("a read is outstanding");
        }
        CompletableFuture<ByteBuffer> piece = take();
        if (piece == null) {
            piece = new CompletableFuture<>();
            waiting = piece;
            boundWait();
        }
        return piece;
    }

    /** Asks the pipe itself, since its edge may not have been seen yet. */
    synchronized boolean isReady() {
        if (waiting == null) {
            readable = true;
            ahead = take();
        }
        return ahead != null;
    }

    private void onEdge(int events) {
        synchronized (this) {
            readable = true;
            hungUp |= (events & EPOLLHUP) != 0;
            if (held != null) {
                drop();
            }
        }
        wake();
    }

    void onExit(Exit how) {
        synchronized (this) {
            readable = true;
            if (pipe.isOpen() && how instanceof Exit.Signal) {
                left = pipe.available();
            } else if (pipe.isOpen()) {
                late = new LateOutput(poller.jobPipes());
            }
        }
        wake();
    }

    private void boundWait() {
        CompletableFuture<ByteBuffer> reader = waiting;
        if (late != null && reader != null) {
            late.beginWait(begun, () -> giveUp(reader));
        }
    }

    private void giveUp(CompletableFuture<ByteBuffer> reader) {
        synchronized (this) {
            if (reader != waiting || !pipe.isOpen()) {
                return;
            }
            // The pipe has the last word, since its edge may not have been seen yet.
            readable = true;
            ahead = take();
            if (ahead == null) {
                left = 0;
                held = poller.jobPipes().hold(() -> closeUnderJob(true));
                stderr.note(ENDED_EARLY);
                // Dropping what a job writes can take long, and so is no work for a loop.
                moveTo(poller.epoll());
            }
        }
        wake();
    }

    /** Empties the pipe, as an edge demands. */
    private void drop() {
        try {
            for (int count = 1; pipe.isOpen() && count != Descriptor.NOT_NOW; ) {
                count = pipe.read(NativeBuffer.own(), NativeBuffer.SIZE);
                dropped += Math.max(0, count);
                if (count == 0) {
                    release();
                } else if (dropped > JobPipes.MOST_DROPPED) {
                    closeUnderJob(false);
                }
            }
        } catch (Errno unreadable) {
            release();
        }
    }

    private synchronized void closeUnderJob(boolean evicted) {
        if (pipe.isOpen()) {
            release();
            stderr.note(JobPipes.closing("stdout", evicted));
        }
    }

    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            ahead = null;
            if (held == null) {
                release();
            }
        }
        wake();
    }

    /** Answers a waiting read if it can be answered, outside the lock. */
    private void wake() {
        CompletableFuture<ByteBuffer> reader;
        CompletableFuture<ByteBuffer> piece;
        synchronized (this) {
            reader = waiting;
            piece = reader == null ? null : take();
            if (reader == null || piece == null) {
                boundWait();
                return;
            }
            waiting = null;
            if (late != null) {
                late.endWait();
            }
        }
        piece.handle(
                (bytes, failure) -> failure == null ? reader.complete(bytes) : reader.completeExceptionally(failure));
    }

    /** The outcome of a read, or null if it has to wait. */
    private @Nullable CompletableFuture<ByteBuffer> take() {
        CompletableFuture<ByteBuffer> found = ahead;
        ahead = null;
        if (found != null) {
            return found;
        }
        if (closed) {
            return failedFuture(new IOException("its stdout is closed"));
        }
        try {
            return readable || left == 0 ? pull() : null;
        } catch (IOException e) {
            return failedFuture(e);
        }
    }

    private @Nullable CompletableFuture<ByteBuffer> pull() throws IOException {
        NativeBuffer scratch = NativeBuffer.own();
        int most = (int) Math.min(left, NativeBuffer.SIZE);
        int count = most == 0 ? 0 : pipe.read(scratch, most);
        // A short read has emptied the pipe. But no edge follows a hang-up, and the end is still to be read.
        readable = count == most || hungUp;
        if (count == Descriptor.NOT_NOW) {
            return null;
        }
        ByteBuffer piece = ByteBuffer.wrap(scratch.copy(count));
        if (epoll != poller.epoll()) {
            // The poller would have come to earlier lines first. Late, they would be logged with the next request's id.
            stderr.flush();
        }
        left = count == 0 ? 0 : left - count;
        begun = true;
        if (late != null) {
            late.count(count);
        }
        if (left == 0 && held == null) {
            release();
        }
        return completedFuture(piece);
    }

    private void release() {
        watch.close();
        pipe.close();
        if (held != null) {
            held.close();
        }
    }
}
