package dev.gangway.core.deploy;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Key;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** The keys of the portlets whose new runs have to wait, because a service that they use is being replaced. */
final class RunHolds {
    private final Map<Key, CompletableFuture<Void>> holds = new ConcurrentHashMap<>();

    /**
     * Holds the runs of a key until {@link #end}, until the result is closed, or for {@code limit}. If they are held
     * already, that hold stands and this does nothing.
     */
    Subscription begin(Key key, Duration limit) {
        CompletableFuture<Void> hold = new CompletableFuture<>();
        if (holds.putIfAbsent(key, hold) == null) {
            CompletableFuture.delayedExecutor(limit.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                    .execute(() -> end(key, hold));
        }
        return () -> end(key, hold);
    }

    void end(Key key) {
        of(key).ifPresent(hold -> end(key, hold));
    }

    private void end(Key key, CompletableFuture<Void> hold) {
        holds.remove(key, hold);
        hold.complete(null);
    }

    /** Returns what completes when the hold on a key ends, if there is one. */
    Optional<CompletableFuture<Void>> of(Key key) {
        return Optional.ofNullable(holds.get(key));
    }
}
