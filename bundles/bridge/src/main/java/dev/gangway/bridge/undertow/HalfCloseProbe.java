package dev.gangway.bridge.undertow;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.bridge.ConnectionTimer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Tells a client that has left from one that has only stopped sending. Both send FIN, and only writing to them shows which it
 * is: the first answers with a reset, which fails the write after. So bytes that the response is certain to go on with are
 * sent early, one at a time. A client that is still there reads nothing but its response.
 */
final class HalfCloseProbe implements Subscription {
    /** The first lets most responses go out in one piece. The last are for a client that leaves later. */
    private static final List<Duration> PAUSES = Stream.of(500, 100, 400, 2_000, 7_000, 20_000, 30_000)
            .map(Duration::ofMillis)
            .toList();

    private final ConnectionTimer timer;
    private final Write write;
    private final Runnable onGone;
    private int sent;

    /** Sends one such byte, if there is one. */
    interface Write {
        void run() throws IOException;
    }

    HalfCloseProbe(Loop loop, Write write, Runnable onGone) {
        this.timer = new ConnectionTimer(loop);
        this.write = write;
        this.onGone = onGone;
        timer.set(PAUSES.get(0), this::probe);
    }

    private void probe() {
        try {
            write.run();
        } catch (IOException reset) {
            onGone.run();
            return;
        }
        if (++sent < PAUSES.size()) {
            timer.set(PAUSES.get(sent), this::probe);
        }
    }

    @Override
    public void close() {
        timer.clear();
    }
}
