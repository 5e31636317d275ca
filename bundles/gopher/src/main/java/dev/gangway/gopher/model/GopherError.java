package dev.gangway.gopher.model;

import java.util.List;

/** Why a request is not served, as the visitor is told. The messages are those that New Gopher lists, where it has one. */
public enum GopherError {
    NOT_FOUND(404, "Selector not found", ""),
    NO_SUCH_VIEW(404, "Selector not found", "This item has no such view."),
    DENIED(403, "Permission denied", ""),
    NEEDS_ANSWERS(403, "This item is a form", "Open it with a Gopher+ client, which will ask its questions."),
    NEEDS_TLS(403, "Permission denied", "This server speaks New Gopher only over TLS."),
    TAKES_NO_DATA(405, "Permission denied", "This item takes no data."),
    TOO_LARGE(413, "Permission denied", "The data is larger than this server takes."),
    BAD_RANGE(416, "Range cannot be satisfied", ""),
    MALFORMED(400, "Malformed request", ""),
    TOO_LONG(414, "Malformed request", "The selector or the search is too long."),
    RELATIVE(400, "Relative selectors are not allowed", ""),
    WRONG_SIZE(400, "Wrong size", ""),
    PROGRAM_FAILED(502, "Unhandled CGI error", ""),
    BUSY(503, "Try again later", ""),
    INTERNAL(500, "Internal server error", "");

    private final int status;
    private final String message;
    private final String detail;

    GopherError(int status, String message, String detail) {
        this.status = status;
        this.message = message;
        this.detail = detail;
    }

    /** The nearest to the HTTP status that a program or a route gave. */
    public static GopherError of(int status) {
        return switch (status) {
            case 404, 410 -> NOT_FOUND;
            case 401, 403 -> DENIED;
            case 405 -> TAKES_NO_DATA;
            case 413 -> TOO_LARGE;
            case 429, 503 -> BUSY;
            default -> status / 100 == 4 ? MALFORMED : PROGRAM_FAILED;
        };
    }

    /** For the access log. */
    public int status() {
        return status;
    }

    /** The message, and perhaps a line that says more. */
    public List<String> lines() {
        return detail.isEmpty() ? List.of(message) : List.of(message, detail);
    }

    /** As a menu that opens with an error item. */
    public Menu asMenu() {
        Item error = Item.at(ItemType.ERROR, message, "", "error.host", 1);
        return new Menu(detail.isEmpty() ? List.of(error) : List.of(error, Item.info(detail)));
    }
}
