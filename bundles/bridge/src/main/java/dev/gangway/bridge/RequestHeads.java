package dev.gangway.bridge;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.ContentLength;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.RequestId;
import java.util.Map;

/** The rules for the head of a request that hold in every protocol. */
public final class RequestHeads {

    private RequestHeads() {}

    /**
     * The length that CONTENT_LENGTH declares, or {@link Body#UNKNOWN} if it is empty.
     *
     * @throws Failure 400, if it is anything else
     */
    public static long length(String declared) {
        return declared.isEmpty()
                ? Body.UNKNOWN
                : ContentLength.parse(declared, Body.UNKNOWN)
                        .orElseThrow(() -> new Failure(400, "the Content-Length is not a number of bytes"));
    }

    /** Takes a trusted front end's X-Request-Id as the request's id, unless it has named one in a variable of its own. */
    public static void believeRequestId(Map<String, String> variables) {
        String offered = variables.get("HTTP_X_REQUEST_ID");
        if (offered != null) {
            variables.putIfAbsent(RequestId.VARIABLE, offered);
        }
    }

    public static Failure tooLarge(int limit) {
        return new Failure(431, "the head of the request is over " + limit + " bytes; raise limits.request-head");
    }
}
