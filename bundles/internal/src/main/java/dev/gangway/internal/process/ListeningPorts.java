package dev.gangway.internal.process;

import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/** What Java cannot do to this process's listening TCP sockets. */
@ProviderType
public interface ListeningPorts {
    /**
     * Makes these ports ready to be closed. Closing resets each connection that the kernel has taken and the daemon has not, and a
     * front end cannot send such a POST again. So the ports refuse new connections from now on, and
     * this blocks until the rest have been accepted, for a second at most.
     */
    void quiesce(Set<Integer> ports);
}
