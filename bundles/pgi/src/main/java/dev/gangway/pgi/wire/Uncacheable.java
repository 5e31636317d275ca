package dev.gangway.pgi.wire;

import dev.gangway.pgi.cache.Miss;

/**
 * The reasons why a request bypasses the cache, or why its response is not stored. In each explanation, "it" is the
 * response or the porthole that made it.
 */
public enum Uncacheable implements Miss.Reason {
    // These reasons come from the settings.
    ROUTE_SETTING("the route has cache = false", "take cache = false out of the route"),
    ROUTE_KIND(
            "its route is not cached by HTTP's rules",
            "set cache = true on a cgi route; a route of another kind needs no cache"),

    // These reasons come from the request.
    METHOD("it was asked for by {}", "none is needed, since only GET and HEAD can be cached"),
    REQUEST_BODY("it is given the request's body", "have the client send no body with a GET"),
    WEBSOCKET("the request asks for a WebSocket", "none is needed, since a WebSocket cannot be cached"),
    FRONTED("the request was sent to it with _pgi_front", "link with _pgi_front only for actions, which always run"),
    PRECONDITION(
            "the request has a condition that no cache can judge",
            "have the client send If-Match and If-Unmodified-Since only with requests that change something"),
    HEAD_ONLY(
            "the request was a HEAD",
            "none is needed, since a HEAD is answered from the cache once a GET has filled it"),
    COOKIE(
            "the request had a cookie, and it neither says public or s-maxage nor varies by that",
            "name the cookies that matter in the route's cookies.private and cookies.vary, or send Vary: Cookie"),
    PREFERONS(
            "the request had preferons, and it neither says public or s-maxage nor varies by that",
            "send Cache-Control: public if it is the same for all visitors, and otherwise Vary: PGI-Preferons"),
    LOGIN(
            "the visitor had logged in by HTTP or TLS, and it does not say public or s-maxage",
            "send Cache-Control: public if it is the same for all users"),
    PRIVATE_COOKIE(
            "the request has the cookie {}, which cookies.private names",
            "none is needed, unless strangers get that cookie too; then narrow cookies.private, and name it in cookies.drop"),
    SIGNED_IN(
            "the visitor has signed in, and so is kept from the cache by the cookies setting",
            "none is needed, since what is made for one user must not be shared"),
    REQUEST_NO_STORE("the request says no-store", "have the client leave out Cache-Control: no-store"),
    HOP_BY_HOP_VARY(
            "the request's Connection names a header that it varies by",
            "have the client leave that header's name out of Connection"),

    // These reasons come from the response.
    STATUS("its status is {}", "answer with a status that can be kept, such as 200"),
    SETS_COOKIE(
            "it sets a cookie", "set the cookie only for visitors who need it, or name it in the route's cookies.drop"),
    CHANGES_SESSION("it changes the session", "change the session only in an action"),
    PURGES("it purges", "send X-Purge only from an action"),
    TELEGRAM("it used a telegram", "move the telegram into a small porthole of its own, or vary by a preferon instead"),
    NO_STORE(
            "it says {}: no-store",
            "if it is the same for all visitors, send Cache-Control: max-age=N in place of no-store"),
    PRIVATE(
            "it says Cache-Control: private",
            "if it is the same for all visitors, send Cache-Control: max-age=N in place of private"),
    VARY_ALL("it says Vary: *", "have its Vary header name the request headers that it depends on"),
    NO_LIFETIME("it states no lifetime", "send Cache-Control: max-age=N, or set the route's lifetime"),
    KNOWN_VISITOR(
            "it states no lifetime, and the lifetime setting is not used for a visitor with a cookie, preferons or a login",
            "name the cookies that matter in the route's cookies.private and cookies.vary"),
    EXPIRED(
            "it has no lifetime left, and no ETag or Last-Modified",
            "send a max-age above 0 or an Expires in the future, and leave out no-cache"),
    LIVE(
            "it is a stream, which is sent on as it arrives",
            "if it is no stream of events, leave out X-Accel-Buffering: no"),
    NOT_WHOLE(
            "it is over limits.fragment, did not end within its timeout, or found no room in memory",
            "raise limits.fragment or its timeout, or give Java more memory with -Xmx"),

    // These reasons come from a porthole's sales lines.
    NO_SALES_LINE(
            "it offers no sales line",
            "give it one in its code or its table, such as sales = \"g-view; last-checked=1m\""),
    BAD_SALES_LINE("{}", "correct that sales line"),
    SALES_LINES_UNKNOWN(
            "its sales lines were not known before this run",
            "this happens once after each start or edit; to spare that run, put the lines in its table's sales"),
    SALES_LINES_CHANGED("its sales lines have changed", "send the same sales lines in every response"),
    NO_LINE_HOLDS(
            "none of its sales lines has a when that holds for this request", "add a last sales line that has no when"),
    LINE_WITHOUT_LIFETIME(
            "the sales line of {} has no last-checked, not-used-for or check-file",
            "add a lifetime, such as last-checked=1m, unless that product is meant to be made each time"),
    NEEDS_WHOLE_REQUEST(
            "its product {} set a cookie or changed the session, though it was not shown the visitor's cookies or session;"
                    + " that run was dropped, and it is run with the whole request and not cached; have its sales line's when leave such requests out",
            "set cookies and change the session only in an action");

    private final String explanation;
    private final String remedy;

    Uncacheable(String explanation, String remedy) {
        this.explanation = explanation;
        this.remedy = remedy;
    }

    @Override
    public String explanation() {
        return explanation;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
