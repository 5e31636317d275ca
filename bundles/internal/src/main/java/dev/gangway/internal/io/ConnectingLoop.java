package dev.gangway.internal.io;

import dev.gangway.api.io.Loop;
import java.net.SocketAddress;
import java.util.concurrent.CompletableFuture;

/** A {@link Loop} that can open connections of its own, so that a request reaches its back end without a change of thread. */
public interface ConnectingLoop extends Loop {
    /** Whether this loop can connect to an address of that kind. */
    boolean canConnectTo(SocketAddress address);

    /** Connects to a resolved address. Call it on the loop. To give up, complete the future exceptionally on the loop. */
    CompletableFuture<LoopSocket> connect(SocketAddress address);
}
