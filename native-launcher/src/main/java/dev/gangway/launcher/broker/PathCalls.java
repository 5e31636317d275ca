package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.AT_FDCWD;
import static dev.gangway.launcher.linux.Libc.O_ACCMODE;
import static dev.gangway.launcher.linux.Libc.O_CREAT;
import static dev.gangway.launcher.linux.Libc.O_EXCL;
import static dev.gangway.launcher.linux.Libc.O_TMPFILE;
import static dev.gangway.launcher.linux.Libc.O_TRUNC;

import dev.gangway.internal.process.ProgramFiles;
import dev.gangway.launcher.broker.Grants.Access;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The calls on paths that Landlock judges. Unless one is for the program's {@link TmpFiles}, it is left to the kernel. Landlock does
 * not say what it refuses, so if denials are being watched, they are foretold here from the same grants. That allows nothing.
 */
final class PathCalls {
    private static final int WRITE_ONLY = 1;

    private final HeldCall call;
    private final BrokeredProgram program;

    PathCalls(HeldCall call, BrokeredProgram program) {
        this.call = call;
        this.program = program;
    }

    void answer(boolean foretell) throws IOException {
        if (answerForTmp()) {
            return;
        }
        try {
            if (foretell) {
                foretell();
            }
        } catch (IOException unreadable) {
            // The kernel will find the same fault with the call.
        }
        call.proceed();
    }

    private boolean answerForTmp() throws IOException {
        TmpFiles tmp = program.tmp;
        return switch (call.syscall()) {
            case OPEN -> tmp.open(call, nameIfReadable(0), call.integer(1), call.integer(2));
            case OPENAT -> tmp.open(call, nameIfReadable(1), call.integer(2), call.integer(3));
            default -> !tmp.isEmpty() && answerForExisting(tmp);
        };
    }

    private boolean answerForExisting(TmpFiles tmp) throws IOException {
        return switch (call.syscall()) {
            case UNLINK -> tmp.unlink(call, nameIfReadable(0));
            case UNLINKAT -> call.integer(2) == 0 && tmp.unlink(call, nameIfReadable(1));
            case LINK -> tmp.link(call, nameIfReadable(0), nameIfReadable(1));
            case LINKAT -> tmp.link(call, nameIfReadable(1), nameIfReadable(3));
            case RENAME -> tmp.rename(call, nameIfReadable(0), AT_FDCWD, nameIfReadable(1), 0);
            case RENAMEAT -> tmp.rename(call, nameIfReadable(1), call.integer(2), nameIfReadable(3), 0);
            case RENAMEAT2 -> tmp.rename(call, nameIfReadable(1), call.integer(2), nameIfReadable(3), call.integer(4));
            default -> false;
        };
    }

    /** A program whose memory cannot be read must still get what Landlock allows. */
    private String nameIfReadable(int index) {
        try {
            return call.string(index);
        } catch (Errno unreadable) {
            return "";
        }
    }

    private void foretell() throws IOException {
        int first = call.integer(0);
        switch (call.syscall()) {
            case OPEN -> open(AT_FDCWD, call.string(0), call.integer(1));
            case OPENAT -> open(first, call.string(1), call.integer(2));
            case CREAT -> open(AT_FDCWD, call.string(0), O_CREAT | WRITE_ONLY);
            case EXECVE -> run(call.string(0));
            case MKDIR, MKNOD -> make(AT_FDCWD, call.string(0));
            case MKDIRAT, MKNODAT -> make(first, call.string(1));
            case LINK, SYMLINK -> make(AT_FDCWD, call.string(1));
            case LINKAT -> make(call.integer(2), call.string(3));
            case SYMLINKAT -> make(call.integer(1), call.string(2));
            case UNLINK, RMDIR -> remove(AT_FDCWD, call.string(0));
            case UNLINKAT -> remove(first, call.string(1));
            case RENAME -> {
                remove(AT_FDCWD, call.string(0));
                changeEntry(AT_FDCWD, call.string(1));
            }
            case RENAMEAT, RENAMEAT2 -> {
                remove(first, call.string(1));
                changeEntry(call.integer(2), call.string(3));
            }
            default -> {}
        }
    }

    private void open(int folder, String name, int flags) throws IOException {
        if ((flags & Libc.O_PATH) != 0) {
            return;
        }
        Optional<Path> real = find(folder, name, true);
        if (real.isEmpty()) {
            if ((flags & O_CREAT) != 0) {
                make(folder, name);
            }
        } else if ((flags & O_TMPFILE) != 0) {
            write(real.get(), Access.CHANGE);
        } else if ((flags & (O_CREAT | O_EXCL)) == (O_CREAT | O_EXCL)) {
            // The call fails because the file exists.
        } else if ((flags & (O_ACCMODE | O_TRUNC)) != 0) {
            write(real.get(), Access.OVERWRITE);
        } else {
            read(real.get());
        }
    }

    private void run(String name) throws IOException {
        Optional<Path> file = find(AT_FDCWD, name, true).filter(Files::isRegularFile);
        if (file.isPresent()) {
            read(file.get());
            ProgramFiles.interpreter(file.get()).ifPresent(this::read);
        }
    }

    private void make(int folder, String name) throws IOException {
        if (find(folder, name, false).isEmpty()) {
            changeEntry(folder, name);
        }
    }

    private void remove(int folder, String name) throws IOException {
        if (find(folder, name, false).isPresent()) {
            changeEntry(folder, name);
        }
    }

    private void changeEntry(int folder, String name) throws IOException {
        find(folder, name.replaceFirst("[^/]+/*\\z", "."), true).ifPresent(parent -> write(parent, Access.CHANGE));
    }

    // What the daemon's user may not do, the sandbox is not to blame for.

    private void read(Path real) {
        if (!program.grants.allow(real, Files.isDirectory(real) ? Access.LIST : Access.READ)
                && Files.isReadable(real)) {
            program.denials.accept(new Denial.Read(real));
        }
    }

    private void write(Path real, Access needed) {
        if (!program.grants.allow(real, needed) && Files.isWritable(real)) {
            program.denials.accept(new Denial.Write(real));
        }
    }

    private Optional<Path> find(int folder, String name, boolean follow) throws IOException {
        try (Descriptor found = call.find(folder, name, follow)) {
            return Optional.of(RealFile.pathOf(found)).filter(Path::isAbsolute);
        } catch (Errno missing) {
            return Optional.empty();
        }
    }
}
