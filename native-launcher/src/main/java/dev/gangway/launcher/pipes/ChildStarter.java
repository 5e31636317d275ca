package dev.gangway.launcher.pipes;

import dev.gangway.api.process.Command;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.sandbox.Confinement;
import dev.gangway.launcher.sandbox.Sandboxes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** Gives a process its sandbox, its pipes and its place in the ledger, whether it is spawned or forked. */
public record ChildStarter(Sandboxes sandboxes, Poller poller, ProcessGroups groups) {
    /** Blocks. {@code outerTemporary} is the TMPDIR of a sandbox that the process is born in. */
    public NativeChild start(
            Command command, NativeChild.Origin origin, Optional<Path> outerTemporary, Runnable onReaped)
            throws IOException {
        try (Confinement confinement = new Confinement(command)) {
            sandboxes.prepare(confinement, outerTemporary);
            return new NativeChild(origin, confinement, poller, groups, onReaped);
        }
    }
}
