package dev.gangway.backend.message;

import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;

/** The header that lists the intermediaries which a request has passed (RFC 9110, 7.6.3). */
final class Via {
    static final String VARIABLE = "HTTP_VIA";

    private static final String PSEUDONYM = "gangway";

    /** One Gangway may stand behind another, but a request that has passed this many is going round in a circle. */
    private static final int MOST_PASSES = 10;

    private Via() {}

    /**
     * The visitor's list, with Gangway added to it.
     *
     * @throws Failure 508, if the request keeps coming back to Gangway
     */
    static String passed(Request request, String sent) {
        String protocol = request.variable("SERVER_PROTOCOL");
        String own = (protocol.startsWith("HTTP/") ? protocol.substring("HTTP/".length()) : "1.1") + " " + PSEUDONYM;
        if (sent.isEmpty()) {
            return own;
        } else if (sent.split(" " + PSEUDONYM, -1).length > MOST_PASSES) {
            throw new Failure(
                    508,
                    "the request has passed through Gangway " + MOST_PASSES
                            + " times; see that the back end's address does not lead back to Gangway");
        }
        return sent + ", " + own;
    }
}
