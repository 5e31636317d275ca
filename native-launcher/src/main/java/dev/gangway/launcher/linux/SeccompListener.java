package dev.gangway.launcher.linux;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** The daemon's end of a seccomp filter that holds system calls until they are answered, as in seccomp_unotify(2). */
public record SeccompListener(Descriptor descriptor) {
    private static final long RECV = 0xc0502100L;
    private static final long SEND = 0xc0182101L;
    private static final long ID_VALID = 0x40082102L;
    private static final long ADDFD = 0x40182103L;
    private static final int FLAG_CONTINUE = 1;
    private static final int ADDFD_FLAG_SETFD = 1;

    // struct seccomp_notif, which opens with the call's id.
    private static final int NOTICE_SIZE = 80;
    private static final int THREAD = 8;
    private static final int NUMBER = 16;
    private static final int ARGUMENTS = 32;

    /** One system call that is being held, with the id of the thread that made it. */
    public record Notice(long id, int thread, int number, List<Long> arguments) {}

    /** Takes the next call, once the descriptor is readable. The result is empty if its caller has just given it up. */
    public Optional<Notice> next() throws Errno {
        NativeBuffer notice = NativeBuffer.own();
        notice.bytes().put(0, new byte[NOTICE_SIZE]);
        if (control(RECV, notice) < 0) {
            if (Libc.errno() == Libc.ENOENT || Libc.errno() == Libc.EINTR) {
                return Optional.empty();
            }
            throw new Errno(Libc.errno());
        }
        return Optional.of(new Notice(
                notice.bytes().getLong(0),
                notice.bytes().getInt(THREAD),
                notice.bytes().getInt(NUMBER),
                IntStream.range(0, 6)
                        .mapToObj(i -> notice.bytes().getLong(ARGUMENTS + i * Long.BYTES))
                        .toList()));
    }

    /** Throws unless the call is still held. Only then is its thread's id sure not to have been given to another. */
    public void confirm(Notice call) throws Errno {
        NativeBuffer id = NativeBuffer.own();
        id.bytes().putLong(0, call.id());
        Errno.check(Errno.retryInterrupted(() -> control(ID_VALID, id)));
    }

    /** Lets the kernel make the call. It reads anew whatever the arguments point to, which may have changed. */
    public void proceed(Notice call) throws Errno {
        respond(call, 0, 0, FLAG_CONTINUE);
    }

    /** Has the call return {@code value}, without being made. */
    public void answer(Notice call, long value) throws Errno {
        respond(call, value, 0, 0);
    }

    /** Has the call fail, without being made. */
    public void refuse(Notice call, int errno) throws Errno {
        respond(call, 0, -errno, 0);
    }

    /** Gives the caller a copy of {@code ours}, in the place of {@code replaced} if given, and returns its number there. */
    public int give(Notice call, Descriptor ours, OptionalInt replaced, int closeOnExec) throws Errno {
        NativeBuffer request = NativeBuffer.own();
        request.bytes()
                .putLong(0, call.id())
                .putInt(8, replaced.isPresent() ? ADDFD_FLAG_SETFD : 0)
                .putInt(12, ours.number())
                .putInt(16, replaced.orElse(0))
                .putInt(20, closeOnExec);
        return Errno.check(Errno.retryInterrupted(() -> control(ADDFD, request)));
    }

    private void respond(Notice call, long value, int error, int flags) throws Errno {
        NativeBuffer response = NativeBuffer.own();
        response.bytes()
                .putLong(0, call.id())
                .putLong(8, value)
                .putInt(16, error)
                .putInt(20, flags);
        if (Errno.retryInterrupted(() -> control(SEND, response)) < 0 && Libc.errno() != Libc.ENOENT) {
            throw new Errno(Libc.errno());
        }
    }

    private int control(long request, NativeBuffer argument) {
        return Libc.ioctl(descriptor.number(), request, argument.address());
    }
}
