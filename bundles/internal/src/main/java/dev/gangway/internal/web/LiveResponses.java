package dev.gangway.internal.web;

import dev.gangway.api.web.Headers;
import dev.gangway.api.web.MediaTypes;

/** Tells the responses that nothing may hold back, neither to store them nor to compress them better. */
public final class LiveResponses {
    private LiveResponses() {}

    /** Whether each piece of the body is meant to reach the visitor as it comes. */
    public static boolean isLive(Headers headers) {
        return MediaTypes.essence(headers.first("Content-Type").orElse("")).equals("text/event-stream")
                || headers.first("X-Accel-Buffering").orElse("").equalsIgnoreCase("no");
    }
}
