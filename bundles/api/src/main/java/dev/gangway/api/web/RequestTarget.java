package dev.gangway.api.web;

/** A URL from its path on (RFC 9112, 3.2.1), as it was spelled. A query that is absent is empty. */
public record RequestTarget(String path, String query) {
    public static RequestTarget parse(String target) {
        int mark = target.indexOf('?');
        return mark < 0
                ? new RequestTarget(target, "")
                : new RequestTarget(target.substring(0, mark), target.substring(mark + 1));
    }

    @Override
    public String toString() {
        return query.isEmpty() ? path : path + "?" + query;
    }
}
