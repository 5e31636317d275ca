package dev.gangway.boot;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;

/**
 * A line of the log: time, level, message. Messages quote visitors and scripts, so control characters are escaped here,
 * for all of them: nobody can forge a line or drive a terminal. The lines of a stack trace are indented.
 */
final class LogLine extends LayoutBase<ILoggingEvent> {
    private static final int LONGEST = 4096;
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    @Override
    public String doLayout(ILoggingEvent event) {
        StringBuilder line = new StringBuilder(TIME.format(event.getInstant()));
        line.append(' ')
                .append(event.getLevel())
                .append(' ')
                .append(escape(String.valueOf(event.getFormattedMessage())));
        if (event.getThrowableProxy() != null) {
            ThrowableProxyUtil.asString(event.getThrowableProxy()).lines().forEach(frame -> line.append("\n    ")
                    .append(escape(frame.strip())));
        }
        return line.append('\n').toString();
    }

    static String escape(String text) {
        StringBuilder out = new StringBuilder();
        text.codePoints().limit(LONGEST).forEach(c -> {
            if (Character.isISOControl(c)) {
                out.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return text.codePointCount(0, text.length()) > LONGEST ? out + "…" : out.toString();
    }
}
