package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.AT_EMPTY_PATH;
import static dev.gangway.launcher.linux.Libc.AT_FDCWD;
import static dev.gangway.launcher.linux.Libc.AT_SYMLINK_NOFOLLOW;
import static dev.gangway.launcher.linux.Libc.EOPNOTSUPP;
import static dev.gangway.launcher.linux.Libc.EPERM;

import dev.gangway.launcher.broker.Grants.Access;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.Syscall;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Changes a file's mode, group, extended attributes or length for a program, if the file lies where the program may write.
 * Landlock guards none of the first three, nor the length before Linux 6.2. A daemon that runs as root lends none of its powers.
 */
final class AttributeCalls {
    private static final int TYPE = 0170000;
    private static final int LINK = 0120000;
    private static final int SET_IDS = 06000;
    private static final int UNCHANGED = -1;

    private final HeldCall call;
    private final BrokeredProgram program;

    AttributeCalls(HeldCall call, BrokeredProgram program) {
        this.call = call;
        this.program = program;
    }

    void answer() throws IOException {
        try (Descriptor file = subject()) {
            if (attribute(file, "uid") != Libc.geteuid()) {
                throw new Errno(EPERM);
            }
            byte[] path = Libc.string(file.path());
            Errno.check(
                    switch (call.syscall()) {
                        case CHMOD, FCHMOD -> setMode(file, call.integer(1));
                        case FCHMODAT, FCHMODAT2 -> setMode(file, call.integer(2));
                        case CHOWN, LCHOWN, FCHOWN -> setOwner(file, call.integer(1), call.integer(2));
                        case FCHOWNAT -> setOwner(file, call.integer(2), call.integer(3));
                        case SETXATTR, LSETXATTR, FSETXATTR -> {
                            byte[] value = call.bytes(2, call.argument(3));
                            yield Libc.setxattr(path, attributeName(), value, value.length, call.integer(4));
                        }
                        case REMOVEXATTR, LREMOVEXATTR, FREMOVEXATTR -> Libc.removexattr(path, attributeName());
                        case TRUNCATE -> Libc.truncate(path, call.argument(1));
                        default -> throw new Errno(Libc.ENOSYS);
                    });
        }
        call.succeed();
    }

    /** The file that the call is about, if the program may change it. */
    private Descriptor subject() throws IOException {
        return switch (call.syscall()) {
            case FCHMOD, FCHOWN, FSETXATTR, FREMOVEXATTR -> opened(call.integer(0));
            case FCHMODAT -> named(call.integer(0), call.string(1), 0);
            case FCHMODAT2 -> named(call.integer(0), call.string(1), call.integer(3));
            case FCHOWNAT -> named(call.integer(0), call.string(1), call.integer(4));
            case LCHOWN, LSETXATTR, LREMOVEXATTR -> named(AT_FDCWD, call.string(0), AT_SYMLINK_NOFOLLOW);
            default -> named(AT_FDCWD, call.string(0), 0);
        };
    }

    /**
     * A file that has no name left cannot be opened by its path, so it is judged by where it was. To have it open proves nothing,
     * since Landlock lets any file be opened with O_PATH.
     */
    private Descriptor opened(int descriptor) throws IOException {
        try (Descriptor found = call.find(descriptor, "", true)) {
            if (attribute(found, "nlink") != 0) {
                return judge(found);
            }
            Path former = RealFile.pathOf(found);
            if (!mayChange(former) && !former.toString().startsWith("/memfd:")) {
                throw new Errno(EPERM);
            }
            return found.move();
        }
    }

    private Descriptor named(int folder, String name, int flags) throws IOException {
        if (name.isEmpty() && (flags & AT_EMPTY_PATH) == 0) {
            throw new Errno(Libc.ENOENT);
        }
        try (Descriptor found = call.find(folder, name, (flags & AT_SYMLINK_NOFOLLOW) == 0)) {
            return judge(found);
        }
    }

    private Descriptor judge(Descriptor found) throws IOException {
        Path real = RealFile.pathOf(found);
        if (mayChange(real)) {
            return RealFile.open(real);
        } else if (real.isAbsolute()) {
            program.denials.accept(new Denial.Write(real));
        }
        throw new Errno(call.syscall() == Syscall.TRUNCATE ? Libc.EACCES : EPERM);
    }

    private boolean mayChange(Path real) {
        return program.grants.allow(real, Access.CHANGE) || program.tmp.holds(real);
    }

    /** A set-id program would give the daemon's user to whoever ran it. On a folder, those bits only choose a group. */
    private static int setMode(Descriptor file, int mode) throws IOException {
        if ((attribute(file, "mode") & TYPE) == LINK) {
            throw new Errno(EOPNOTSUPP);
        } else if ((mode & SET_IDS) != 0 && !Files.isDirectory(file.path())) {
            throw new Errno(EPERM);
        }
        return Libc.fchmodat(AT_FDCWD, Libc.string(file.path()), mode, 0);
    }

    private static int setOwner(Descriptor file, int user, int group) throws IOException {
        boolean ownGroup = group == Libc.getegid() || group == attribute(file, "gid") || Libc.group_member(group) != 0;
        if ((user != UNCHANGED && user != Libc.geteuid()) || (group != UNCHANGED && !ownGroup)) {
            throw new Errno(EPERM);
        }
        return Libc.fchownat(file.number(), Libc.string(""), user, group, AT_EMPTY_PATH);
    }

    /** The other namespaces hold capabilities and security labels. */
    private byte[] attributeName() throws Errno {
        String name = call.string(1);
        if (!name.startsWith("user.") && !name.startsWith("system.posix_acl_")) {
            throw new Errno(EOPNOTSUPP);
        }
        return Libc.string(name);
    }

    private static int attribute(Descriptor file, String name) throws IOException {
        return (Integer) Files.getAttribute(file.path(), "unix:" + name);
    }
}
