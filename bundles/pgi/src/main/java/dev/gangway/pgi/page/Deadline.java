package dev.gangway.pgi.page;

import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import java.time.Duration;

/**
 * The time at which a page gives up on one fragment. The timeout starts when the time is first asked for, so a hit never reads the
 * clock.
 */
final class Deadline {
    private final Loop loop;
    private final Duration timeout;
    private boolean begun;
    private long end;

    Deadline(Loop loop, Duration timeout) {
        this.loop = loop;
        this.timeout = timeout;
    }

    /** Returns the deadline as a value of {@link Loop#nanoTime}, and starts the timeout if it has not started. */
    long end() {
        if (!begun) {
            begun = true;
            end = loop.nanoTime() + timeout.toNanos();
        }
        return end;
    }

    Duration left() {
        return Duration.ofNanos(end() - loop.nanoTime());
    }

    /** Gives the fragment its whole timeout again. A wait that Gangway chose, and that came to nothing, is not the porthole's fault. */
    void restart() {
        begun = false;
    }

    Failure missed() {
        return new Failure(
                504, "it did not finish within " + Times.format(timeout) + "; raise its timeout, or make it faster");
    }
}
