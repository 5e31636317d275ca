package dev.gangway.internal.process;

import org.osgi.annotation.versioning.ProviderType;

/**
 * TERM, INT and HUP, heard without starting a thread. Java starts one for each signal, so it loses them while the
 * process table is full.
 */
@ProviderType
public interface DaemonSignals {
    /** Takes them over from Java, but for any that the daemon was told to ignore. */
    void intercept();

    /** Whether TERM or INT has come. */
    boolean isStopAsked();

    /** Whether HUP has come since the last call. */
    boolean takeHangUp();
}
