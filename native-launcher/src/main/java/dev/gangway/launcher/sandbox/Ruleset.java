package dev.gangway.launcher.sandbox;

import dev.gangway.launcher.linux.CallChain;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.Syscall;

/** A Landlock ruleset: the kinds of access that it handles are denied, but where a rule allows them. */
final class Ruleset implements AutoCloseable {
    static final long EXECUTE = 1;
    static final long WRITE_FILE = 1 << 1;
    static final long READ_FILE = 1 << 2;
    static final long READ_DIR = 1 << 3;
    static final long MAKE_CHAR = 1 << 6;
    static final long MAKE_BLOCK = 1 << 11;
    static final long REFER = 1 << 13;
    static final long TRUNCATE = 1 << 14;
    static final long IOCTL_DEV = 1 << 15;

    /** All the rights up to REFER, which came with Linux 5.19. No sandbox is made with less. */
    static final long BASIC_FILES = (1 << 14) - 1;

    static final long ALL_FILES = (1 << 16) - 1;

    static final long BIND_TCP = 1;
    static final long CONNECT_TCP = 1 << 1;

    /** Abstract Unix sockets and signals reach only within the sandbox. */
    static final long ALL_SCOPES = 0b11;

    private static final long ON_A_FILE = EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE | IOCTL_DEV;
    private static final int RULE_PATH_BENEATH = 1;
    private static final int RULE_NET_PORT = 2;

    private final Descriptor descriptor;
    private final long files;

    Ruleset(long files, long network, long scopes) throws Errno {
        this(create(files, network, scopes), files);
    }

    private Ruleset(Descriptor descriptor, long files) {
        this.descriptor = descriptor;
        this.files = files;
    }

    /** The struct has grown by a word with each new kind of access, and no more of it is passed than is used. */
    private static Descriptor create(long files, long network, long scopes) throws Errno {
        NativeBuffer attributes = NativeBuffer.own();
        attributes.bytes().putLong(0, files).putLong(8, network).putLong(16, scopes);
        int size = scopes != 0 ? 24 : network != 0 ? 16 : 8;
        return new Descriptor(Libc.syscall(Syscall.LANDLOCK_CREATE_RULESET.number, attributes.address(), size, 0, 0));
    }

    /** Allows {@code access} to a file, or to all that is beneath a folder. What the ruleset does not handle needs no rule. */
    void allow(Descriptor path, long access) throws Errno {
        // A file takes only the rights that apply to files.
        if (add(RULE_PATH_BENEATH, access & files, path.number()) < 0) {
            if (Libc.errno() != Libc.EINVAL) {
                throw new Errno(Libc.errno());
            }
            Errno.check(add(RULE_PATH_BENEATH, access & files & ON_A_FILE, path.number()));
        }
    }

    void allowPort(int port, long access) throws Errno {
        Errno.check(add(RULE_NET_PORT, access, port));
    }

    private long add(int kind, long access, long subject) {
        NativeBuffer rule = NativeBuffer.own();
        rule.bytes().putLong(0, access).putLong(8, subject);
        return Libc.syscall(Syscall.LANDLOCK_ADD_RULE.number, descriptor.number(), kind, rule.address(), 0);
    }

    /** The same ruleset, to be closed on its own. */
    Ruleset share() throws Errno {
        return new Ruleset(descriptor.copy(), files);
    }

    Descriptor descriptor() {
        return descriptor;
    }

    void addEnforcement(CallChain calls) {
        calls.add("syscall", Syscall.LANDLOCK_RESTRICT_SELF.number, descriptor.number(), 0);
    }

    @Override
    public void close() {
        descriptor.close();
    }
}
