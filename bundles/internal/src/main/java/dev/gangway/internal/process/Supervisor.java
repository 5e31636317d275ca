package dev.gangway.internal.process;

import org.osgi.annotation.versioning.ProviderType;

/** Whatever has started the daemon, if it has asked to be told how the daemon is doing. */
@ProviderType
public interface Supervisor {
    /** Sends lines of systemd's notification protocol, such as {@code READY=1}. */
    void tell(String... lines);
}
