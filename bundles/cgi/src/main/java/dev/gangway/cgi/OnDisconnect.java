package dev.gangway.cgi;

import dev.gangway.api.site.ValueType;
import dev.gangway.api.web.Request;

/** {@code on-disconnect}: what becomes of a program whose response nobody wants any more. */
enum OnDisconnect {
    END,
    FINISH,
    /** GET and HEAD change nothing (RFC 9110, 9.2.1), so only they are safe to end midway. */
    BY_METHOD;

    static final ValueType<OnDisconnect> TYPE =
            ValueType.oneOf("finish", "end").map(word -> word.equals("end") ? END : FINISH);

    boolean finishes(Request request) {
        return this == FINISH || (this == BY_METHOD && !request.isGetOrHead());
    }
}
