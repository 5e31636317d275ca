package dev.gangway.api.io;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * An event loop: one thread that serves many connections. Everything about one request happens on one loop, so its
 * state needs no lock. Nothing on a loop may block; {@link Disk} takes what can.
 *
 * <p>A future may be completed by any thread. {@link #resume} and {@link #when} bring its outcome back to the loop.
 */
public interface Loop extends Executor {
    /** Whether the calling thread is this loop's. */
    boolean isCurrent();

    /** The clock that this loop's timers follow, in nanoseconds. All loops share one clock. */
    default long nanoTime() {
        return System.nanoTime();
    }

    /** Runs {@code task} on the loop after {@code delay}. Any thread may set or cancel a timer. */
    Subscription after(Duration delay, Runnable task);

    /** Runs {@code task} on the loop: at once if called there. */
    default void run(Runnable task) {
        if (isCurrent()) {
            task.run();
        } else {
            execute(task);
        }
    }

    /** A future with the same outcome that completes on this loop. Call it on the loop. */
    default <T> CompletableFuture<T> resume(CompletableFuture<T> future) {
        if (future.isDone()) {
            return future;
        }
        CompletableFuture<T> resumed = new CompletableFuture<>();
        when(future, resumed::complete, resumed::completeExceptionally);
        return resumed;
    }

    /** Ends a chain of futures: calls one of the two on the loop. What {@code onValue} throws goes to the other. */
    default <T> void when(CompletableFuture<T> future, Consumer<T> onValue, Consumer<Throwable> onFailure) {
        if (isCurrent() && Futures.hasSucceeded(future)) {
            Futures.deliver(future.join(), null, onValue, onFailure);
        } else {
            future.whenComplete((value, failure) -> run(() -> Futures.deliver(value, failure, onValue, onFailure)));
        }
    }

    /** The future that {@code start} returns when it is called on this loop. Any thread may ask. */
    default <T> CompletableFuture<T> submit(Supplier<CompletableFuture<T>> start) {
        return Futures.done().thenComposeAsync(now -> start.get(), this);
    }

    /** Like {@link #resume}, but fails with {@code late} if {@code future} takes longer than {@code limit}. */
    default <T> CompletableFuture<T> within(Duration limit, CompletableFuture<T> future, Supplier<Throwable> late) {
        if (future.isDone()) {
            return future;
        }
        CompletableFuture<T> bounded = new CompletableFuture<>();
        Subscription timer = after(limit, () -> bounded.completeExceptionally(late.get()));
        bounded.whenComplete((value, failure) -> timer.close());
        when(future, bounded::complete, bounded::completeExceptionally);
        return bounded;
    }

    /**
     * The asynchronous {@code while}: takes {@code step} on this loop until it yields false or fails. The stack does not
     * grow, and a run of steps that never wait still lets the loop's other connections take their turn.
     */
    default CompletableFuture<Void> repeat(Supplier<CompletableFuture<Boolean>> step) {
        Repetition repetition = new Repetition(this, step);
        run(repetition);
        return repetition.done;
    }
}
