package dev.gangway.api.process;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Starts child processes and drives their pipes. It is never swapped. Any thread may call it; it never blocks. */
@ProviderType
public interface Launcher {
    /**
     * Starts a process as soon as one of {@code limits.processes} is free. Cancelling the future gives up its place in the
     * queue, and ends the process if it had just started. It fails with a {@link Failure}: 503 if the queue is full or the
     * machine is out of processes or descriptors, else 502 with the reason why the program cannot run.
     */
    CompletableFuture<Child> launch(Command command);

    /**
     * Asks to be told, on any thread, when a launch has to wait for a free slot. Whoever keeps idle processes should then
     * end one.
     */
    Subscription onShortage(Runnable observer);

    /** How many children there are. */
    int running();

    /** How many launches are waiting for a slot. */
    int waiting();
}
