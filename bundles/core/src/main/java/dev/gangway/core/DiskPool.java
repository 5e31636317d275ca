package dev.gangway.core;

import dev.gangway.api.io.Disk;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Threads;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** The threads that touch the disk for the loops. */
@Component
public final class DiskPool implements Disk {
    private static final int THREADS = Math.max(4, Runtime.getRuntime().availableProcessors() * 2);

    /** Room for every connection of a few full listeners to have one call waiting. */
    private static final int QUEUE = 50_000;

    private final ThreadPoolExecutor pool = Threads.pool("disk", THREADS, QUEUE);

    @Override
    public <T> CompletableFuture<T> call(Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        try {
            pool.execute(() -> {
                try {
                    result.complete(work.call());
                } catch (Throwable e) {
                    result.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            result.completeExceptionally(new Failure(Failure.Kind.OVERLOADED, "too much work is waiting for the disk"));
        }
        return result;
    }

    @Deactivate
    void deactivate() {
        pool.shutdown();
    }
}
