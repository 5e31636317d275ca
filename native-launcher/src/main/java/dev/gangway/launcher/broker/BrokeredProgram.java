package dev.gangway.launcher.broker;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One launch of a confined program, with all that it starts: what it may have, and what the daemon holds for it. */
public final class BrokeredProgram {
    private static final int MOST_RELAYS = 16;

    final Grants grants;
    final TmpFiles tmp;
    final SocketRules sockets;
    final Consumer<Denial> denials;
    final Semaphore relays = new Semaphore(MOST_RELAYS);
    private final Path tmpdir;
    private final Path tmpFolder;
    private volatile @Nullable Path connected;

    /**
     * Describes a launch.
     *
     * @param tmpdir the real path of its TMPDIR
     * @param tmpFolder a real path, where the files that it makes in /tmp are kept. It may read and overwrite what is there.
     */
    public BrokeredProgram(Grants grants, Path tmpdir, Path tmpFolder, SocketRules sockets, Consumer<Denial> denials) {
        this.grants = grants;
        this.tmpdir = tmpdir;
        this.tmpFolder = tmpFolder;
        this.tmp = new TmpFiles(tmpFolder, grants);
        this.sockets = sockets;
        this.denials = denials;
    }

    /** The same sandbox, with no temporary files. */
    BrokeredProgram withoutTemporaries() {
        BrokeredProgram bare =
                new BrokeredProgram(grants.without(tmpdir, tmpFolder), tmpdir, tmpFolder, sockets, denials);
        bare.tmp.end();
        return bare;
    }

    /** Leaves every call on /tmp to the kernel. Call it before the program starts. */
    public void forgoTmp() {
        tmp.forgo();
    }

    void noteConnection(Path socket) {
        connected = socket;
    }

    /** The last Unix socket that it has connected to. */
    public Optional<Path> lastConnection() {
        return Optional.ofNullable(connected);
    }
}
