package dev.gangway.boot;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import dev.gangway.api.text.JsonObject;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.TraceParent;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * A line of the log: time, level, message, and the id of the request that it is about. Messages quote visitors and scripts, so control characters are escaped here,
 * for all of them: nobody can forge a line or drive a terminal. The lines of a stack trace are indented.
 * With {@code log.format = "json"} it is one object.
 */
public final class LogLine extends LayoutBase<ILoggingEvent> {
    private static final int LONGEST = 4096;
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private static volatile boolean json;

    static void useJson(boolean wanted) {
        json = wanted;
    }

    /** Prints what a command has to say. In plain text it has no time or level, so that editors can follow a problem to its line. */
    public static void print(Level level, String text) {
        if (json) {
            LoggerFactory.getLogger(LogLine.class).atLevel(level).log("{}", text);
        } else {
            System.err.println(Journal.mark(level, text));
        }
    }

    @Override
    public String doLayout(ILoggingEvent event) {
        return Journal.mark(Level.valueOf(event.getLevel().toString()), json ? asJson(event) : asText(event));
    }

    private static Optional<String> valueOf(ILoggingEvent event, String key) {
        return Stream.ofNullable(event.getKeyValuePairs())
                .flatMap(List::stream)
                .filter(pair -> pair.key.equals(key))
                .map(pair -> String.valueOf(pair.value))
                .findFirst();
    }

    private static String asJson(ILoggingEvent event) {
        JsonObject line = new JsonObject()
                .put("time", TIME.format(event.getInstant()))
                .put("level", event.getLevel().toString());
        for (String key : List.of(RequestId.LOG_KEY, TraceParent.LOG_KEY)) {
            valueOf(event, key).ifPresent(id -> line.put(key, id));
        }
        if (!event.getLoggerName().startsWith("dev.gangway.")) {
            line.put("logger", event.getLoggerName());
        }
        line.put("message", shorten(String.valueOf(event.getFormattedMessage())));
        if (event.getThrowableProxy() != null) {
            line.put("stack", ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
        return line + "\n";
    }

    private static String asText(ILoggingEvent event) {
        StringBuilder line = new StringBuilder(TIME.format(event.getInstant()));
        line.append(' ')
                .append(event.getLevel())
                .append(' ')
                .append(escape(String.valueOf(event.getFormattedMessage())));
        valueOf(event, RequestId.LOG_KEY)
                .ifPresent(id -> line.append(" [id ").append(id).append(']'));
        if (event.getThrowableProxy() != null) {
            ThrowableProxyUtil.asString(event.getThrowableProxy()).lines().forEach(frame -> line.append("\n    ")
                    .append(escape(frame.strip())));
        }
        return line.append('\n').toString();
    }

    static String escape(String text) {
        StringBuilder out = new StringBuilder();
        shorten(text).codePoints().forEach(c -> {
            if (Character.isISOControl(c)) {
                out.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    private static String shorten(String text) {
        return text.codePointCount(0, text.length()) > LONGEST
                ? text.substring(0, text.offsetByCodePoints(0, LONGEST)) + "…"
                : text;
    }
}
