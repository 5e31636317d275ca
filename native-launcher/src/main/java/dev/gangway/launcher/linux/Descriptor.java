package dev.gangway.launcher.linux;

import static dev.gangway.launcher.linux.Libc.EAGAIN;
import static dev.gangway.launcher.linux.Libc.FIONREAD;
import static dev.gangway.launcher.linux.Libc.F_SETFL;
import static dev.gangway.launcher.linux.Libc.O_NONBLOCK;
import static dev.gangway.launcher.linux.Libc.errno;
import static dev.gangway.launcher.linux.Libc.fcntl;
import static dev.gangway.launcher.linux.Libc.ioctl;

import java.nio.ByteBuffer;
import java.nio.file.Path;

/** An open file descriptor. Its owner must not use it from two threads at once, or a reused number could be hit. */
public final class Descriptor implements AutoCloseable {
    /** What {@link #read} and {@link #write} return when they would have to wait. */
    public static final int NOT_NOW = -1;

    private static final int F_DUPFD_CLOEXEC = 1030;

    private int number;

    /** Takes over what a call has opened, or throws its error. */
    public Descriptor(long result) throws Errno {
        number = Errno.check(result);
    }

    public int number() {
        return number;
    }

    /** A path that leads to what is open here, whatever has become of its name. */
    public Path path() {
        return Path.of("/proc/self/fd/" + number);
    }

    public boolean isOpen() {
        return number >= 0;
    }

    /** Another descriptor for the same open file, to be closed on its own. */
    public Descriptor copy() throws Errno {
        return new Descriptor(fcntl(number, F_DUPFD_CLOEXEC, 3));
    }

    /** Hands the descriptor to a new owner. Closing this one then does nothing. */
    public Descriptor move() throws Errno {
        Descriptor moved = new Descriptor(number);
        number = -1;
        return moved;
    }

    public void stopBlocking() throws Errno {
        Errno.check(fcntl(number, F_SETFL, O_NONBLOCK));
    }

    /** How many bytes are waiting in a pipe. */
    public int available() {
        NativeBuffer count = NativeBuffer.own();
        return ioctl(number, FIONREAD, count.address()) < 0 ? 0 : count.bytes().getInt(0);
    }

    /** Blocks until there is something to read, and returns false if there never will be. {@code deadline} is a nanoTime. */
    public boolean awaitInput(long deadline) throws Errno {
        NativeBuffer entry = NativeBuffer.own();
        for (long left = deadline - System.nanoTime(); left > 0; left = deadline - System.nanoTime()) {
            entry.bytes().putInt(0, number).putShort(4, (short) Libc.POLLIN);
            int count = Libc.poll(entry.address(), 1, (int) (left / 1_000_000) + 1);
            int events = entry.bytes().getShort(6);
            // A seccomp listener reports POLLERR alone if a signal interrupts it.
            if (count > 0 && events != Libc.POLLERR) {
                return (events & Libc.POLLIN) != 0;
            } else if (count < 0 && errno() != Libc.EINTR) {
                throw new Errno(errno());
            }
        }
        throw new Errno(Libc.ETIMEDOUT);
    }

    /** Reads into {@code scratch}. Returns how many bytes came, 0 at the end, or {@link #NOT_NOW}. */
    public int read(NativeBuffer scratch, int most) throws Errno {
        return transferred(Libc.read(number, scratch.address(), most));
    }

    /** Writes as much of {@code bytes} as fits, and moves their position. Returns how much, or {@link #NOT_NOW}. */
    public int write(ByteBuffer bytes) throws Errno {
        NativeBuffer scratch = NativeBuffer.own();
        int length = Math.min(bytes.remaining(), NativeBuffer.SIZE);
        scratch.bytes().put(0, bytes, bytes.position(), length);
        int written = transferred(Libc.write(number, scratch.address(), length));
        bytes.position(bytes.position() + Math.max(0, written));
        return written;
    }

    /** These calls never sleep, so no signal interrupts them and EINTR needs no retry. */
    private static int transferred(long result) throws Errno {
        return result < 0 && errno() == EAGAIN ? NOT_NOW : Errno.check(result);
    }

    @Override
    public void close() {
        if (isOpen()) {
            Libc.close(number);
            number = -1;
        }
    }
}
