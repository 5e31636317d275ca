package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.O_NOFOLLOW;
import static dev.gangway.launcher.linux.Libc.O_PATH;

import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Goes from an open file to its real path, which is what gets judged, and from that path to the file that it names. */
final class RealFile {
    private RealFile() {}

    /** Where the kernel says that a file is. For a pipe or a socket, the result is not absolute. */
    static Path pathOf(Descriptor opened) throws IOException {
        return Files.readSymbolicLink(opened.path());
    }

    /**
     * Opens an absolute path with O_PATH, and follows no link on the way. So the result does lie at that path, whatever a program
     * has renamed meanwhile, and even if the path was reported for a mount of the program's own. The walk is made by hand because
     * systemd's RestrictSUIDSGID takes openat2 away.
     */
    static Descriptor open(Path real) throws Errno {
        Descriptor reached = new Descriptor(Libc.open(Libc.string("/"), O_PATH | O_CLOEXEC));
        for (String name : Octets.of(real).substring(1).split("/", -1)) {
            try (Descriptor folder = reached) {
                reached = new Descriptor(
                        Libc.openat(folder.number(), Libc.string(name), O_PATH | O_NOFOLLOW | O_CLOEXEC, 0));
            }
        }
        return reached;
    }
}
