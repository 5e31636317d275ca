package dev.gangway.api.io;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** The bounded pool for work that may block, so that a {@link Loop} never does. */
@ProviderType
public interface Disk {
    /** Runs {@code work} on the pool. The future fails with what it throws, or with 503 if the pool's queue is full. */
    <T> CompletableFuture<T> call(Callable<T> work);
}
