package dev.gangway.launcher;

import java.io.IOException;

/** A call into libc has failed. */
final class Errno extends IOException {
    private static final long serialVersionUID = 1;

    final int number;

    Errno(int number) {
        super(Libc.strerror(number));
        this.number = number;
    }

    /** The result of a call that returns -1 and sets errno. */
    static int check(long result) throws Errno {
        if (result < 0) {
            throw new Errno(Libc.errno());
        }
        return (int) result;
    }
}
