package dev.gangway.internal.io;

import dev.gangway.api.io.Loop;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import org.osgi.annotation.versioning.ProviderType;

/** A {@link Loop} that can wait for any channel. Those of core can; XNIO's wait only for their own. */
@ProviderType
public interface SelectingLoop extends Loop {
    /** Calls {@code onReadable} on each turn in which {@code channel} is readable, until it is closed. Any thread may ask. */
    void watch(SelectableChannel channel, Runnable onReadable) throws IOException;
}
