package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.EPOLLIN;

import dev.gangway.api.io.Subscription;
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
    private Subscription watch = () -> {};
    private @Nullable JobPipes jobs;
    private Subscription held = () -> {};
    private long mostDropped = Long.MAX_VALUE;

    StderrPipe(Descriptor pipe, Consumer<String> sink) {
        this.pipe = pipe;
        this.lines = new StderrLines(sink, System::nanoTime);
    }

    synchronized void watch(Poller poller) throws Errno {
        pipe.stopBlocking();
        watch = poller.epoll().watch(pipe, EPOLLIN, this::onReady);
        jobs = poller.jobPipes();
    }

    private synchronized void onReady(int events) {
        if (pipe.isOpen() && ((events & EPOLLIN) == 0 || pull() == 0)) {
            release();
        } else if (pipe.isOpen() && lines.droppedInAll() > mostDropped) {
            closeUnderJob(false);
        }
    }

    /** Passes on what the pipe holds now, ahead of the poller. */
    void flush() {
        onReady(EPOLLIN);
    }

    /** Passes on what the child left in the pipe. */
    synchronized void onExit() {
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
            held = jobs.hold(() -> closeUnderJob(true));
        }
    }

    /** Adds a line of Gangway's own. */
    synchronized void note(String line) {
        lines.tell(line);
    }

    private synchronized void closeUnderJob(boolean evicted) {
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
}
