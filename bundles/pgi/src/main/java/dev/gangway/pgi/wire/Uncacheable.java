package dev.gangway.pgi.wire;

import dev.gangway.pgi.cache.Miss;

/** The reasons for which a request passes the cache by, or its response is not stored. */
public enum Uncacheable implements Miss.Reason {
    // These lie in the settings.
    ROUTE_SETTING("the route has cache = false"),
    ROUTE_KIND("its route is not cached by HTTP's rules"),

    // These lie in the request.
    METHOD("it was asked for by {}"),
    REQUEST_BODY("it is given the request's body"),
    WEBSOCKET("the request asks for a WebSocket"),
    FRONTED("it is fronted"),
    PRECONDITION("the request has a condition that no cache can judge"),
    HEAD_ONLY("only its head was asked for"),
    COOKIE("the request had a cookie, and it neither says public or s-maxage nor varies by that"),
    PREFERONS("the request had preferons, and it neither says public or s-maxage nor varies by that"),
    LOGIN("the visitor had logged in by HTTP or TLS, and it does not say public or s-maxage"),
    REQUEST_NO_STORE("the request says no-store"),
    HOP_BY_HOP_VARY("the request's Connection names a header that it varies by"),

    // These lie in the response.
    STATUS("its status is {}"),
    SETS_COOKIE("it sets a cookie"),
    CHANGES_SESSION("it changes the session"),
    PURGES("it purges"),
    TELEGRAM("it used a telegram"),
    NO_STORE("it says {}: no-store"),
    PRIVATE("it says Cache-Control: private"),
    VARY_ALL("it says Vary: *"),
    NO_LIFETIME("it states no lifetime"),
    EXPIRED("it has no lifetime left, and no ETag or Last-Modified"),
    LIVE("it is to be sent as it comes"),
    NOT_WHOLE("it is over limits.fragment, or did not end within its timeout"),

    // These lie in a porthole's sales lines.
    NO_SALES_LINE("it offers no sales line"),
    BAD_SALES_LINE("{}"),
    SALES_LINES_UNKNOWN("its sales lines were not known before this run"),
    SALES_LINES_CHANGED("its sales lines have changed"),
    NO_LINE_HOLDS("the when of none of its sales lines holds"),
    LINE_WITHOUT_LIFETIME("the sales line of {} has no last-checked, not-used-for or check-file"),
    NEEDS_WHOLE_REQUEST(
            "its product {} set a cookie or changed the session, though it was not shown the visitor's;"
                    + " that run was dropped, and it is run with the whole request and not cached; have its sales line's when leave such requests out");

    private final String explanation;

    Uncacheable(String explanation) {
        this.explanation = explanation;
    }

    @Override
    public String explanation() {
        return explanation;
    }
}
