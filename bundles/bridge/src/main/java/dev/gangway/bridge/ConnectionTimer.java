package dev.gangway.bridge;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A connection's one time limit. Setting it replaces the last. It is used on its loop. */
public final class ConnectionTimer {
    private final Loop loop;
    private @Nullable Subscription timer;

    public ConnectionTimer(Loop loop) {
        this.loop = loop;
    }

    public void set(Duration delay, Runnable task) {
        clear();
        timer = loop.after(delay, task);
    }

    public boolean isSet() {
        return timer != null;
    }

    public void clear() {
        if (timer != null) {
            timer.close();
            timer = null;
        }
    }
}
