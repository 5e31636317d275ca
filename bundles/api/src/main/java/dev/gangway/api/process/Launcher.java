package dev.gangway.api.process;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Starts child processes and drives their pipes. It is never swapped. Any thread may call it; it never blocks. */
@ProviderType
public interface Launcher {
    /**
     * Starts a process as soon as its owner's share of {@code limits.processes} allows. Cancelling the future gives up its
     * place in the queue, and ends the process if it had just started. It fails with a {@link Failure}: 503 if the queue has
     * no room for it or the machine is out of processes or descriptors, else 502 with the reason why the program cannot run.
     */
    CompletableFuture<Child> launch(Command command);

    /**
     * Why a command that has {@code warm} would run cold or only partly warm, as "cause; remedy". Its modules are loaded to find out, but are
     * stopped before they change anything.
     */
    default CompletableFuture<Optional<String>> obstacleToWarming(Command command) {
        return CompletableFuture.completedFuture(Optional.empty());
    }

    /**
     * Whether launches wait for slots that idle processes may be holding. It is not so when those who wait have only used up
     * their own share.
     */
    boolean isShortOfSlots();

    /** Asks to be told, on any thread, when a launch has to wait in such a shortage. It should then end an idle process. */
    Subscription onShortage(Runnable observer);
}
