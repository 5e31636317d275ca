package dev.gangway.core.deploy;

import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Times;
import dev.gangway.internal.io.Threads;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Runs a jar's code on a thread of its own, so that code which hangs holds up nothing else for long. */
final class TimedStart {
    static final Duration LIMIT = Duration.ofSeconds(20);

    private static final ThreadFactory THREADS = Threads.named("deploy-start");

    private TimedStart() {}

    /** {@code discard} is given a result that comes too late. */
    static <T> T run(Callable<T> work, Consumer<T> discard) throws BadJar {
        CompletableFuture<T> outcome = new CompletableFuture<>();
        Thread thread = THREADS.newThread(() -> {
            try {
                T result = work.call();
                if (!outcome.complete(result)) {
                    discard.accept(result);
                }
            } catch (Throwable e) {
                outcome.completeExceptionally(e);
            }
        });
        try {
            thread.start();
        } catch (OutOfMemoryError noThread) {
            throw new BadJar("did not start, for want of a thread", "raise ulimit -u or TasksMax, and touch it");
        }
        try {
            return outcome.orTimeout(LIMIT.toMillis(), TimeUnit.MILLISECONDS).join();
        } catch (CompletionException e) {
            Throwable cause = Futures.cause(e);
            if (cause instanceof TimeoutException) {
                thread.interrupt();
                throw new BadJar("did not start within " + Times.format(LIMIT), "move slow work out of its start");
            }
            throw cause instanceof BadJar bad
                    ? bad
                    : new BadJar("did not start (" + BadJar.describe(cause) + ")", "mend it").causedBy(cause);
        }
    }
}
