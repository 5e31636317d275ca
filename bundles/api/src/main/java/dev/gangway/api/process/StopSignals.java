package dev.gangway.api.process;

import java.util.function.BooleanSupplier;
import org.osgi.annotation.versioning.ProviderType;

/**
 * TERM, INT and HUP, heard without starting a thread. Java starts one for each signal, so it loses them while the
 * process table is full.
 */
@ProviderType
public interface StopSignals {
    /** Takes them over from Java, but for any that the daemon was told to ignore. The result tells if one has come. */
    BooleanSupplier intercept();
}
