package dev.gangway.simulation;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Loop;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** A disk pool whose work runs on a virtual loop. As with the real pool, the outcome comes later and from another loop. */
record LoopDisk(Loop loop) implements Disk {
    @Override
    public <T> CompletableFuture<T> call(Callable<T> work) {
        return loop.submit(() -> {
            try {
                return completedFuture(work.call());
            } catch (Exception e) {
                return failedFuture(e);
            }
        });
    }
}
