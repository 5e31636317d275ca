package dev.gangway.launcher.linux;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import dev.gangway.api.web.Failure;
import java.nio.file.Files;
import java.nio.file.Path;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Refuses to start on a machine that lacks something, since the first launch would fail in a way that is hard to read. */
@Component(immediate = true, service = MachineCheck.class)
public final class MachineCheck {
    @Activate
    public MachineCheck() {
        try {
            Native.getLastError();
        } catch (LinkageError e) {
            Path folder = Path.of(System.getProperty("jna.tmpdir", "."));
            // Only the state of gangway serve is locked.
            boolean temporary = Files.notExists(folder.resolve("lock"));
            throw lack("a native library cannot be loaded from " + folder
                    + ", whose disk is probably mounted noexec or is full; "
                    + (temporary
                            ? "name another with GANGWAY_JAVA_OPTS=-Djava.io.tmpdir=DIR"
                            : "name another with daemon.state"));
        }
        try {
            NativeLibrary.getInstance(Platform.C_LIBRARY_NAME).getFunction("closefrom");
        } catch (UnsatisfiedLinkError e) {
            throw lack("the C library is not glibc 2.34 or later; use Debian 12, Ubuntu 22.04 or a later system");
        }
        try {
            new Descriptor(Libc.syscall(
                            Syscall.PIDFD_OPEN.number, ProcessHandle.current().pid(), 0, 0, 0))
                    .close();
        } catch (Errno e) {
            throw lack("pidfd_open does not work (" + e.getMessage()
                    + "); use Linux 5.3 or later, and allow that call in the container");
        }
    }

    private static Failure lack(String causeAndRemedy) {
        return new Failure(500, causeAndRemedy);
    }
}
