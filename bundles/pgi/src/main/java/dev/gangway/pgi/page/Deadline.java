package dev.gangway.pgi.page;

import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import java.time.Duration;

/** When a page gives up on one fragment. The clock is not read until it is asked for, since a hit has no need of it. */
final class Deadline {
    private final Loop loop;
    private final Duration timeout;
    private boolean begun;
    private long end;

    Deadline(Loop loop, Duration timeout) {
        this.loop = loop;
        this.timeout = timeout;
    }

    /** By {@link Loop#nanoTime}. */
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

    /** Gives it the whole timeout again: a wait that Gangway chose, and that came to nothing, is not the porthole's fault. */
    void restart() {
        begun = false;
    }

    Failure missed() {
        return new Failure(
                504, "it did not finish within " + Times.format(timeout) + "; raise its timeout, or make it faster");
    }
}
