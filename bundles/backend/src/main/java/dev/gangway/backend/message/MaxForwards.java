package dev.gangway.backend.message;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.ContentLength;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;

/** The header by which an OPTIONS or a TRACE says how many intermediaries may pass it on (RFC 9110, 7.6.2). */
public final class MaxForwards {
    static final String VARIABLE = "HTTP_MAX_FORWARDS";

    private MaxForwards() {}

    /** Whether Gangway must answer the request itself. */
    public static boolean isSpent(Request request) {
        return applies(request) && request.variable(VARIABLE).matches("0+");
    }

    /** Gangway's own answer. It does not echo a TRACE, since that would show a script the visitor's cookies. */
    public static Response answer(Request request) {
        return request.method().equals("OPTIONS")
                ? new Response(200, Headers.NONE, Bytes.empty())
                : Response.error(501);
    }

    /** The value to pass on: one less, unless it is no number or the method is another. */
    static String passed(Request request) {
        String sent = request.variable(VARIABLE);
        if (!applies(request) || !sent.matches("\\d+")) {
            return sent;
        }
        return Long.toString(Math.max(0, ContentLength.parse(sent, Body.UNKNOWN).orElse(Integer.MAX_VALUE) - 1));
    }

    private static boolean applies(Request request) {
        return request.method().equals("OPTIONS") || request.method().equals("TRACE");
    }
}
