package dev.gangway.api.io;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What {@link CompletableFuture} lacks. */
public final class Futures {
    private static final Logger LOG = LoggerFactory.getLogger(Futures.class);

    private static final CompletableFuture<Void> DONE = completedFuture(null);

    private Futures() {}

    /** A future that has nothing left to wait for. */
    public static CompletableFuture<Void> done() {
        return DONE;
    }

    /** Whether {@code future} has its value already. */
    public static boolean hasSucceeded(CompletableFuture<?> future) {
        return future.isDone() && !future.isCompletedExceptionally();
    }

    /** The future that {@code start} returns, or a failed one if it throws. */
    public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> start) {
        try {
            return start.get();
        } catch (RuntimeException | Error e) {
            return failedFuture(e);
        }
    }

    /** The failure itself, without the wrappers that futures put around it. */
    public static Throwable cause(Throwable failure) {
        boolean wrapper = failure instanceof CompletionException || failure instanceof ExecutionException;
        Throwable cause = failure.getCause();
        return wrapper && cause != null ? cause(cause) : failure;
    }

    static <T> void deliver(T value, @Nullable Throwable failure, Consumer<T> onValue, Consumer<Throwable> onFailure) {
        if (failure == null) {
            try {
                onValue.accept(value);
                return;
            } catch (RuntimeException | Error e) {
                failure = e;
            }
        }
        try {
            onFailure.accept(cause(failure));
        } catch (RuntimeException | Error e) {
            LOG.error("handling {} failed", failure.toString(), e);
        }
    }
}
