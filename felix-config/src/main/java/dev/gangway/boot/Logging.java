package dev.gangway.boot;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.gangway.internal.site.LogLevels;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the log to stderr through a bounded queue: a stderr that nobody reads loses lines, but stops no loop.
 * GANGWAY_LOG sets the level of Gangway's own lines. Libraries and portlets report only their warnings, unless
 * {@code log.levels} says otherwise.
 */
public final class Logging extends ContextAwareBase implements Configurator {
    /** It is in use before the memory budget is, and comes out of what that leaves. */
    private static final long QUEUE_BYTES =
            Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 64);

    /** A command that has logged nothing need not start the log just to end it. */
    private static volatile boolean begun;

    /** The loggers that {@code log.levels} names, each with the level that it had before, if it had one. */
    private static final Map<String, Optional<Level>> OVERRIDDEN = new HashMap<>();

    @Override
    public ExecutionStatus configure(LoggerContext context) {
        begun = true;
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setLayout(new LogLine());
        encoder.setCharset(UTF_8);

        OutputStreamAppender<ILoggingEvent> stderr = new OutputStreamAppender<>();
        stderr.setContext(context);
        stderr.setEncoder(encoder);
        // The stream as it is now: HeldOutput replaces it for a while.
        stderr.setOutputStream(System.err);
        stderr.start();

        LogQueue queue = new LogQueue(stderr, QUEUE_BYTES);
        queue.start();

        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(queue);
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        context.getLogger("dev.gangway").setLevel(Level.toLevel(System.getenv("GANGWAY_LOG"), Level.INFO));
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** Sets the levels of these loggers, and gives those that are no longer named their usual levels back. */
    static synchronized void setLevels(LogLevels levels) {
        Map<String, String> wanted = levels.byLogger();
        for (String name : List.copyOf(OVERRIDDEN.keySet())) {
            if (!wanted.containsKey(name)) {
                context().getLogger(name).setLevel(OVERRIDDEN.remove(name).orElse(null));
            }
        }
        wanted.forEach((name, level) -> {
            var logger = context().getLogger(name);
            OVERRIDDEN.putIfAbsent(name, Optional.ofNullable(logger.getLevel()));
            logger.setLevel(Level.toLevel(level));
        });
    }

    private static LoggerContext context() {
        return (LoggerContext) LoggerFactory.getILoggerFactory();
    }

    /** Writes what is queued, and ends the log. */
    public static void flush() {
        if (begun) {
            context().stop();
        }
    }
}
