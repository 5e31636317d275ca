package dev.gangway.backend.pool;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.ThreadPool;
import dev.gangway.internal.io.Threads;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Looks up one host name. A lookup cannot be interrupted, so each name has a thread of its own, and all who ask meanwhile share
 * the lookup that is under way. A resolver that hangs then holds that thread and no other. Any thread may use it.
 */
final class NameLookup {
    private final ThreadPool thread = Threads.pool("lookup", 1, 1);
    private final Callable<InetAddress[]> resolver;
    private @Nullable CompletableFuture<List<InetAddress>> latest;

    NameLookup(Callable<InetAddress[]> resolver) {
        this.resolver = resolver;
    }

    synchronized CompletableFuture<List<InetAddress>> addresses() {
        if (latest == null || latest.isDone()) {
            latest = begin();
        }
        return latest;
    }

    private CompletableFuture<List<InetAddress>> begin() {
        CompletableFuture<List<InetAddress>> found = new CompletableFuture<>();
        try {
            thread.execute(() -> {
                try {
                    found.complete(List.of(resolver.call()));
                } catch (Throwable e) {
                    found.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            found.completeExceptionally(
                    new Failure(Failure.Kind.UNAVAILABLE, "its name cannot be looked up, since " + e.getMessage()));
        }
        return found;
    }

    /** Lets the thread end whenever it is idle. The name can still be looked up. */
    void retire() {
        thread.retire();
    }
}
