package dev.gangway.launcher.pipes;

import dev.gangway.api.process.Command;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.sandbox.Confinement;
import dev.gangway.launcher.sandbox.Sandboxes;
import java.io.IOException;
import java.util.Optional;

/**
 * Gives a process its sandbox, its pipes and its place in the ledger, whether it is spawned or forked.
 *
 * @param brokered whether the daemon answers those system calls of a confined process that it would otherwise be refused
 */
public record ChildStarter(Sandboxes sandboxes, Poller poller, ProcessGroups groups, boolean brokered) {
    public ChildStarter(Sandboxes sandboxes, Poller poller, ProcessGroups groups) {
        this(sandboxes, poller, groups, true);
    }

    /** The same for a process that is to install a seccomp filter with a listener. The kernel allows it only one. */
    public ChildStarter unbrokered() {
        return new ChildStarter(sandboxes, poller, groups, false);
    }

    /** Blocks. {@code outer} is a sandbox that the process is born in. */
    public NativeChild start(Command command, NativeChild.Origin origin, Optional<Confinement> outer, Runnable onReaped)
            throws IOException {
        try (Confinement confinement = new Confinement(command)) {
            sandboxes.prepare(confinement, outer, brokered);
            return new NativeChild(origin, confinement, poller, groups, onReaped);
        }
    }
}
