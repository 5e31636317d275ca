package dev.gangway.launcher.linux;

import dev.gangway.api.io.Subscription;
import dev.gangway.internal.io.Threads;
import java.time.Duration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/**
 * Gives freed native memory back to the kernel. Java's compiler takes tens of megabytes for a moment, and glibc would keep
 * them for good. {@code -XX:TrimNativeHeapInterval} does the same, but the earlier updates of Java 17 refuse it.
 */
@Component(immediate = true)
public final class NativeHeapTrim {
    private static final Duration PAUSE = Duration.ofSeconds(2);

    private final Subscription chore;

    @Activate
    public NativeHeapTrim() {
        // If libc cannot be loaded, this call fails and no chore starts. MachineCheck then says why, in one line.
        Libc.malloc_trim(0);
        chore = Threads.every(PAUSE, "trim", () -> Libc.malloc_trim(0));
    }

    @Deactivate
    void deactivate() {
        chore.close();
    }
}
