package dev.gangway.api.process;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A running process, the leader of its own process group. Any thread may call it, and it never blocks. Its futures may
 * complete on the launcher's thread, or on a loop that reads its stdout.
 */
@ProviderType
public interface Child {
    int pid();

    /**
     * Writes to its stdin; one write may be outstanding. The future completes when the pipe has it all, and fails with an
     * {@link IOException} if the child has closed its end or exited.
     */
    CompletableFuture<Void> write(ByteBuffer bytes);

    /** Closes its stdin. A waiting write fails. */
    void closeInput();

    /**
     * Its stdout, the same body on every call. It ends when the pipe is closed. After the child has exited, whatever
     * still holds the pipe is waited for only briefly: long enough for a filter to pass on the rest, but a background job
     * does not hold the reader. The owner must close it.
     */
    Body output();

    /**
     * Says that stdout will be read on {@code loop}, which may then wait for it without the launcher's thread. That repays
     * its cost only over many reads.
     */
    void expectReadsOn(Loop loop);

    /** Whether stdout holds bytes, or its end, that a read would yield at once. */
    boolean hasOutput();

    /** Completes when it has exited and has been reaped. */
    CompletableFuture<Exit> exit();

    /** The processor time that it has used, which its {@code cpu} limit bounds. Zero once it has been reaped. */
    Duration processorTime();

    /** Sends its group TERM, and KILL if any of the group is left after a grace period. Calling it again is harmless. */
    void terminate();
}
