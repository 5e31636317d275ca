package dev.gangway.backend.codec;

/** What has come from a back end is no whole, well-formed response. The message does not name the back end. */
public final class BadResponse extends Exception {
    private static final long serialVersionUID = 1;

    BadResponse(String message) {
        super(message, null, false, false);
    }

    static BadResponse cutShort(boolean begun) {
        return new BadResponse((begun
                        ? "it closed the connection in the middle of its response"
                        : "it closed the connection without answering")
                + "; see its log");
    }

    static BadResponse overLength(long declared) {
        return new BadResponse(
                "its body is longer than its Content-Length of " + declared + "; correct that, or leave it out");
    }

    static int checkStatus(int status) throws BadResponse {
        if (status > 599) {
            throw new BadResponse(status + " is not a status; give one from 200 to 599");
        }
        return status;
    }
}
