package dev.gangway.boot;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Holds events for a slow appender, up to a number of bytes: a message may quote all of a visitor's URL. The rest are dropped. */
final class LogQueue extends AsyncAppender {
    private static final int EVENT_BYTES = 400;
    private static final int FRAME_BYTES = 100;

    private final long room;
    private final AtomicLong waiting = new AtomicLong();

    LogQueue(Appender<ILoggingEvent> target, long room) {
        this.room = room;
        Appender<ILoggingEvent> counted = new UnsynchronizedAppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                target.doAppend(event);
                waiting.addAndGet(-bytes(event));
            }
        };
        counted.start();
        setContext(target.getContext());
        // So only the bytes ever drop an event, and their count stays true.
        setQueueSize((int) (room / EVENT_BYTES));
        setDiscardingThreshold(0);
        setNeverBlock(true);
        addAppender(counted);
    }

    /** The last fifth is kept for warnings and errors. */
    @Override
    protected void append(ILoggingEvent event) {
        long bytes = bytes(event);
        if (waiting.addAndGet(bytes) <= (isDiscardable(event) ? room - room / 5 : room)) {
            super.append(event);
        } else {
            waiting.addAndGet(-bytes);
        }
    }

    /** It keeps its message and the arguments of that, at up to two bytes a character. */
    private static long bytes(ILoggingEvent event) {
        return EVENT_BYTES
                + 4L * String.valueOf(event.getFormattedMessage()).length()
                + bytes(event.getThrowableProxy());
    }

    /** Logback has already cut any cycle among the causes. */
    private static long bytes(@Nullable IThrowableProxy thrown) {
        long bytes = 0;
        for (IThrowableProxy each = thrown; each != null; each = each.getCause()) {
            bytes += 2L * String.valueOf(each.getMessage()).length()
                    + (long) FRAME_BYTES * each.getStackTraceElementProxyArray().length;
        }
        return bytes;
    }
}
