package dev.gangway.launcher.pipes;

import dev.gangway.api.io.Subscription;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long stdout is still read after its program has exited. What holds the pipe then is either a filter with the rest
 * of the output, as after {@code exec > >(tee log)}, or a job that has nothing to add. Only time tells them apart.
 */
final class LateOutput {
    /** All the waits together. Time in which nobody asks for output does not count. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** One wait, once there has been output. Before that, a filter may still be starting. */
    private static final Duration SILENCE = Duration.ofSeconds(1);

    private static final long MOST_BYTES = 64L << 20;

    private final JobPipes jobs;
    private long patience = PATIENCE.toNanos();
    private long bytes;
    private long waitBegan;
    private @Nullable Subscription timer;

    LateOutput(JobPipes jobs) {
        this.jobs = jobs;
    }

    /** A read has to wait. Unless {@link #endWait} comes first, {@code giveUp} is called on another thread. */
    void beginWait(boolean afterOutput, Runnable giveUp) {
        if (timer == null) {
            waitBegan = System.nanoTime();
            timer = jobs.after(afterOutput ? Math.min(patience, SILENCE.toNanos()) : patience, giveUp);
        }
    }

    void endWait() {
        if (timer != null) {
            timer.close();
            timer = null;
            patience -= System.nanoTime() - waitBegan;
        }
    }

    /** @throws IOException if there seems to be no end, since what has been read is then surely not the whole */
    void count(int read) throws IOException {
        bytes += read;
        if (bytes > MOST_BYTES) {
            throw new IOException("a background job has written " + (MOST_BYTES >> 20)
                    + " MiB since the program exited; wait for the job, or redirect its stdout");
        }
    }
}
