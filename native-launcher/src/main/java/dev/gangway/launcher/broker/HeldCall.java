package dev.gangway.launcher.broker;

import static dev.gangway.launcher.linux.Libc.AT_FDCWD;
import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.O_NOFOLLOW;
import static dev.gangway.launcher.linux.Libc.O_PATH;

import dev.gangway.internal.text.WarnOnce;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import dev.gangway.launcher.linux.SeccompListener;
import dev.gangway.launcher.linux.Syscall;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/**
 * A system call that waits for the daemon's answer. Whatever is learnt of its caller through /proc is returned only once the call
 * is known to be still held, since the caller's id could otherwise have passed to another process.
 */
record HeldCall(SeccompListener listener, SeccompListener.Notice notice, Syscall syscall) {
    private static final WarnOnce UNREADABLE = new WarnOnce(LoggerFactory.getLogger(HeldCall.class));
    private static final int PATH_MAX = 4096;
    private static final Pattern OWN_DESCRIPTORS = Pattern.compile("^/(proc/self|proc/thread-self|dev)/fd/");

    int thread() {
        return notice.thread();
    }

    long argument(int index) {
        return notice.arguments().get(index);
    }

    int integer(int index) {
        return (int) argument(index);
    }

    /** The octets of the C string that an argument points to. */
    String string(int index) throws Errno {
        String text = new String(readAtMost(argument(index), PATH_MAX), StandardCharsets.ISO_8859_1);
        int end = text.indexOf(0);
        if (end < 0) {
            throw new Errno(text.length() == PATH_MAX ? Libc.ENAMETOOLONG : Libc.EFAULT);
        }
        return text.substring(0, end);
    }

    /** What an argument points to. */
    byte[] bytes(int index, long length) throws Errno {
        if (length < 0 || length > NativeBuffer.SIZE) {
            throw new Errno(Libc.E2BIG);
        }
        byte[] bytes = readAtMost(argument(index), (int) length);
        if (bytes.length < length) {
            throw new Errno(Libc.EFAULT);
        }
        return bytes;
    }

    private byte[] readAtMost(long address, int length) throws Errno {
        int opened = Libc.open(Libc.string(inProc("mem")), O_CLOEXEC);
        if (opened < 0 && Libc.errno() == Libc.EACCES) {
            UNREADABLE.warn(
                    "a confined program",
                    "the daemon may not read its memory, so it can set no mode, reach no socket and make no file in /tmp;"
                            + " let Gangway's user read the program's file, and keep kernel.yama.ptrace_scope below 2");
            throw new Errno(Libc.EACCES);
        }
        try (Descriptor memory = new Descriptor(opened)) {
            NativeBuffer scratch = NativeBuffer.own();
            byte[] bytes =
                    scratch.copy((int) Math.max(0, Libc.pread(memory.number(), scratch.address(), length, address)));
            confirm();
            return bytes;
        }
    }

    /**
     * Opens, with O_PATH, what a name would mean to the caller. An empty name means {@code folder} itself. A link in the name can
     * lead anywhere that the daemon can reach, so the result must be judged by where it really is.
     */
    Descriptor find(int folder, String name, boolean follow) throws Errno {
        String path;
        if (name.startsWith("/")) {
            path = OWN_DESCRIPTORS.matcher(name).replaceFirst(inProc("fd") + "/");
        } else {
            path = inProc(folder == AT_FDCWD ? "cwd" : "fd/" + folder) + (name.isEmpty() ? "" : "/" + name);
        }
        int flags = O_PATH | O_CLOEXEC | (follow || name.isEmpty() ? 0 : O_NOFOLLOW);
        Descriptor found = new Descriptor(Libc.open(Libc.string(path), flags));
        try {
            confirm();
            return found;
        } catch (Errno gone) {
            found.close();
            throw gone;
        }
    }

    /** A number that follows {@code label} in one of the caller's files in /proc. */
    int fact(String file, String label, int radix) throws IOException {
        int value = ProcessTree.fact(inProc(file), label, radix);
        confirm();
        return value;
    }

    private Path inProc(String file) {
        return Path.of("/proc/" + thread(), file);
    }

    void confirm() throws Errno {
        listener.confirm(notice);
    }

    void proceed() throws Errno {
        listener.proceed(notice);
    }

    void succeed() throws Errno {
        listener.answer(notice, 0);
    }

    /** Has the call return a copy of {@code ours}. Of {@code flags}, only O_CLOEXEC counts. */
    void answerWith(Descriptor ours, int flags) throws Errno {
        listener.answer(notice, listener.give(notice, ours, OptionalInt.empty(), flags & O_CLOEXEC));
    }

    /** Puts a copy of {@code ours} in the place of one of the caller's descriptors, and does not yet answer. */
    void replace(int theirs, Descriptor ours, int flags) throws Errno {
        listener.give(notice, ours, OptionalInt.of(theirs), flags & O_CLOEXEC);
    }
}
