package dev.gangway.launcher.linux;

import java.io.IOException;
import java.util.function.IntSupplier;

/** A call into libc has failed. */
public final class Errno extends IOException {
    private static final long serialVersionUID = 1;

    public final int number;

    public Errno(int number) {
        super(Libc.strerror(number));
        this.number = number;
    }

    /** The result of a call that returns -1 and sets errno. */
    public static int check(long result) throws Errno {
        if (result < 0) {
            throw new Errno(Libc.errno());
        }
        return (int) result;
    }

    /** The result of such a call, which is made again for as long as a signal interrupts it. */
    public static int retryInterrupted(IntSupplier call) {
        int result;
        do {
            result = call.getAsInt();
        } while (result < 0 && Libc.errno() == Libc.EINTR);
        return result;
    }
}
