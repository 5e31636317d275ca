package dev.gangway.boot;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;

/**
 * Holds back what Felix prints while the daemon starts. A component that fails makes it print hundreds of lines of stack,
 * which are dropped if the failure can be said in one. The log does not go through here.
 */
final class HeldOutput implements AutoCloseable {
    private static final int MOST_HELD = 1 << 20;

    private final Gate out = new Gate(System.out);
    private final Gate err = new Gate(System.err);

    HeldOutput() {
        System.setOut(new PrintStream(out, true, UTF_8));
        System.setErr(new PrintStream(err, true, UTF_8));
    }

    void discard() {
        out.discard();
        err.discard();
    }

    /** Prints what is held. Whoever has kept one of the streams meanwhile can go on using it. */
    @Override
    public void close() {
        System.setOut(out.open());
        System.setErr(err.open());
    }

    private static final class Gate extends OutputStream {
        private final PrintStream real;
        private final ByteArrayOutputStream held = new ByteArrayOutputStream(0);
        private boolean open;

        Gate(PrintStream real) {
            this.real = real;
        }

        @Override
        public void write(int b) {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public synchronized void write(byte[] bytes, int offset, int length) {
            held.write(bytes, offset, length);
            if (open || held.size() > MOST_HELD) {
                open();
            }
        }

        synchronized void discard() {
            held.reset();
        }

        synchronized PrintStream open() {
            open = true;
            real.writeBytes(held.toByteArray());
            real.flush();
            held.reset();
            return real;
        }
    }
}
