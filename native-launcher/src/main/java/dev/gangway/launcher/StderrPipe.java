package dev.gangway.launcher;

import static dev.gangway.launcher.Libc.EPOLLIN;

import dev.gangway.api.io.Subscription;
import java.util.function.Consumer;

/**
 * Our end of a child's stderr, which is always read so that the child never blocks on it. It is level-triggered and read
 * once a turn, so a flood takes no more than its share of the poller.
 */
final class StderrPipe {
    private final Descriptor pipe;
    private final StderrLines lines;
    private Subscription watch = () -> {};

    StderrPipe(Descriptor pipe, Consumer<String> sink) {
        this.pipe = pipe;
        this.lines = new StderrLines(sink, System::nanoTime);
    }

    synchronized void watch(Poller poller) throws Errno {
        pipe.stopBlocking();
        watch = poller.watch(pipe, EPOLLIN, this::onReady);
    }

    private synchronized void onReady(int events) {
        if (pipe.isOpen() && ((events & EPOLLIN) == 0 || pull() == 0)) {
            release();
        }
    }

    /** Passes on what the child left in the pipe, and closes it. */
    synchronized void close() {
        if (pipe.isOpen()) {
            int left = pipe.available();
            for (int count = 1; left > 0 && count > 0; left -= count) {
                count = pull();
            }
            release();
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
        pipe.close();
        lines.end();
    }
}
