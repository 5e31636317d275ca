package dev.gangway.launcher.pipes;

import static dev.gangway.launcher.linux.Libc.EPOLLIN;

import dev.gangway.api.io.Subscription;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.NativeBuffer;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Our end of a child's stderr, which is always read so that the child never blocks on it. It is level-triggered and read
 * once a turn, so a flood takes no more than its share of the poller. It stays open for as long as a background job
 * holds it.
 */
final class StderrPipe {
    private final Descriptor pipe;
    private final StderrLines lines;

    /** Fair, since in a flood the poller would take it again at once, and starve a loop. */
    private final Lock lock = new ReentrantLock(true);

    private Subscription watch = () -> {};
    private @Nullable JobPipes jobs;
    private Subscription held = () -> {};
    private long mostDropped = Long.MAX_VALUE;

    StderrPipe(Descriptor pipe, Consumer<String> sink) {
        this.pipe = pipe;
        this.lines = new StderrLines(sink, System::nanoTime);
    }

    void watch(Poller poller) throws Errno {
        lock.lock();
        try {
            pipe.stopBlocking();
            watch = poller.epoll().watch(pipe, EPOLLIN, events -> locked(() -> onReady(events)));
            jobs = poller.jobPipes();
        } finally {
            lock.unlock();
        }
    }

    private void onReady(int events) {
        if (pipe.isOpen() && ((events & EPOLLIN) == 0 || pull() == 0)) {
            release();
        } else if (pipe.isOpen() && lines.droppedInAll() > mostDropped) {
            closeUnderJob(false);
        }
    }

    /** Passes on what the pipe holds now, ahead of the poller. */
    void flush() {
        locked(() -> onReady(EPOLLIN));
    }

    /** Passes on what the child left in the pipe. */
    void onExit() {
        locked(this::drain);
    }

    private void drain() {
        if (!pipe.isOpen()) {
            return;
        }
        // One read more than empties the pipe tells whether anybody still holds it.
        int count = jobs == null ? 0 : 1;
        for (int left = pipe.available(); left >= 0 && count > 0; left -= count) {
            count = pull();
        }
        if (count == 0 || jobs == null) {
            release();
        } else {
            lines.end();
            mostDropped = lines.droppedInAll() + JobPipes.MOST_DROPPED;
            held = jobs.hold(() -> locked(() -> closeUnderJob(true)));
        }
    }

    /** Adds a line of Gangway's own. */
    void note(String line) {
        locked(() -> lines.tell(line));
    }

    private void closeUnderJob(boolean evicted) {
        if (pipe.isOpen()) {
            release();
            note(JobPipes.closing("stderr", evicted));
        }
    }

    private int pull() {
        NativeBuffer scratch = NativeBuffer.own();
        try {
            int count = pipe.read(scratch, NativeBuffer.SIZE);
            if (count > 0 && !lines.drops(count)) {
                lines.accept(scratch.copy(count));
            }
            return count;
        } catch (Errno unreadable) {
            return 0;
        }
    }

    private void release() {
        watch.close();
        held.close();
        pipe.close();
        lines.end();
    }

    private void locked(Runnable action) {
        lock.lock();
        try {
            action.run();
        } finally {
            lock.unlock();
        }
    }
}
