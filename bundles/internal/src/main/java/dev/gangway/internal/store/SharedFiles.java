package dev.gangway.internal.store;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Files that the nodes of a cluster leave for each other, each for a time. Only a store that nodes share provides this service. Its methods
 * never block, and their futures fail as the store's do.
 */
@ProviderType
public interface SharedFiles {
    CompletableFuture<Void> put(String name, byte[] content, Duration lifetime);

    /** Gives a file a new lifetime, and yields whether there is such a file. */
    CompletableFuture<Boolean> renew(String name, Duration lifetime);

    CompletableFuture<Optional<byte[]>> get(String name);
}
