package dev.gangway.launcher.pipes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Cuts a child's stderr into lines, bounded in length and in rate. */
final class StderrLines {
    static final int LONGEST = 2048;
    static final int LINES_A_SECOND = 200;

    private static final Logger LOG = LoggerFactory.getLogger(StderrLines.class);
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private final Consumer<String> sink;
    private final LongSupplier nanoTime;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream(0);
    private boolean cut;
    private long secondBegan;
    private int linesThisSecond;
    private long dropped;
    private long droppedBefore;

    StderrLines(Consumer<String> sink, LongSupplier nanoTime) {
        this.sink = sink;
        this.nanoTime = nanoTime;
        this.secondBegan = nanoTime.getAsLong();
    }

    /** Whether the next {@code count} bytes are over the rate. If so they are counted, and need not be looked at. */
    boolean drops(int count) {
        long now = nanoTime.getAsLong();
        if (now - secondBegan >= SECOND) {
            secondBegan = now;
            linesThisSecond = 0;
            reportDropped();
        }
        boolean over = linesThisSecond >= LINES_A_SECOND;
        dropped += over ? count : 0;
        return over;
    }

    /** The rest of a cut line is passed over without asking its size, which would take a lock for each byte of a flood. */
    void accept(byte[] bytes) {
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == '\n') {
                endLine();
                if (drops(bytes.length - i - 1)) {
                    return;
                }
            } else if (!cut && line.size() < LONGEST) {
                line.write(bytes[i]);
            } else {
                cut = true;
            }
        }
    }

    void end() {
        endLine();
        reportDropped();
    }

    /** How many bytes have been over the rate, in all. */
    long droppedInAll() {
        return droppedBefore + dropped;
    }

    private void endLine() {
        String text = line.toString(UTF_8).stripTrailing();
        if (!text.isEmpty()) {
            tell(cut ? text + " [cut]" : text);
        }
        line.reset();
        cut = false;
        linesThisSecond++;
    }

    private void reportDropped() {
        if (dropped > 0) {
            tell("[" + dropped + " bytes of stderr were dropped: over " + LINES_A_SECOND + " lines a second]");
            droppedBefore += dropped;
            dropped = 0;
        }
    }

    /** A sink that throws must not keep the child from being reaped. */
    void tell(String text) {
        try {
            sink.accept(text);
        } catch (RuntimeException | LinkageError e) {
            LOG.error("passing on a line of stderr failed", e);
        }
    }
}
