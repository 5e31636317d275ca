package dev.gangway.bridge;

import dev.gangway.api.io.Loop;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A listener's open connections, kept so that none outlasts the bundle by long. Any thread may use it. */
public final class OpenConnections {
    /** How long an idle connection is left to its peer, which alone knows when no request is on its way. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    /** How long a stop waits for a front end to let go of its connections, before it looks only at requests. */
    private static final Duration PARTING_TIME = Duration.ofSeconds(1);

    private final Set<Connection> open = new HashSet<>();
    private final CompletableFuture<Void> emptied = new CompletableFuture<>();
    private volatile boolean retired;

    /** A connection. */
    public interface Connection {
        Loop loop();

        /** Closes the connection, unless a request is under way on it. */
        void closeIfIdle();

        /** Asks the peer to close it, if it is idle and the protocol has a way. */
        default void askToClose() {}
    }

    /** Adds a connection, unless there are {@code limit} already. */
    public synchronized boolean add(Connection connection, int limit) {
        if (open.size() >= limit) {
            return false;
        }
        open.add(connection);
        if (retired) {
            dismiss(connection);
        }
        return true;
    }

    public synchronized void remove(Connection connection) {
        open.remove(connection);
        if (retired && open.isEmpty()) {
            emptied.complete(null);
        }
    }

    public boolean isRetired() {
        return retired;
    }

    /** Closes each connection once it is idle. The future completes when none is left. */
    public synchronized CompletableFuture<Void> retire() {
        retired = true;
        open.forEach(connection -> connection.loop().execute(connection::askToClose));
        open.forEach(this::dismiss);
        if (open.isEmpty()) {
            emptied.complete(null);
        }
        return emptied;
    }

    /** Retires them, and blocks for a moment while any is open, since a request may be on its way over it. */
    public void awaitParting() {
        retire().copy()
                .completeOnTimeout(null, PARTING_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    private synchronized void dismiss(Connection connection) {
        if (open.contains(connection)) {
            connection.loop().after(GRACE, () -> {
                connection.closeIfIdle();
                dismiss(connection);
            });
        }
    }
}
