package dev.gangway.api.web;

import dev.gangway.api.text.Key;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** What ties together the log lines of one request. Its listener puts it in the variable {@code REQUEST_ID}. */
public final class RequestId {
    public static final String VARIABLE = "REQUEST_ID";

    /** The key under which a log event carries it. */
    public static final String LOG_KEY = "id";

    private static final int LONGEST = 128;

    private RequestId() {}

    public static String random() {
        return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    }

    /** The id that a trusted front end has {@code offered} if that is fit for a log and a header, and else a new one. */
    public static String orRandom(@Nullable String offered) {
        return offered != null && isSane(offered) ? offered : random();
    }

    private static boolean isSane(String id) {
        for (int i = 0; i < id.length(); i++) {
            if (!Key.isKeyCharacter(id.charAt(i)) && "@+/=.:".indexOf(id.charAt(i)) < 0) {
                return false;
            }
        }
        return !id.isEmpty() && id.length() <= LONGEST;
    }

    /** A log line about the request with this id. With an empty one, it is about no request. */
    public static LoggingEventBuilder log(Logger logger, Level level, String id) {
        LoggingEventBuilder line = logger.atLevel(level);
        return id.isEmpty() ? line : line.addKeyValue(LOG_KEY, id);
    }
}
