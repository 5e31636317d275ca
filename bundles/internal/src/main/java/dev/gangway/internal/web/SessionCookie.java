package dev.gangway.internal.web;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.store.SessionId;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads and writes the cookie that names a session. Portholes and back ends are neither shown this cookie nor allowed to set it. */
public final class SessionCookie {
    private static final String NAME = "gangway";
    private static final String PREFIX = NAME + "=";

    private SessionCookie() {}

    /** Returns the session's id from a Cookie header. */
    public static Optional<SessionId> find(String header) {
        if (!header.contains(PREFIX)) {
            return Optional.empty();
        }
        for (String cookie : header.split(";", -1)) {
            Optional<SessionId> id = is(cookie)
                    ? SessionId.parse(cookie.substring(cookie.indexOf('=') + 1).strip())
                    : Optional.empty();
            if (id.isPresent()) {
                return id;
            }
        }
        return Optional.empty();
    }

    /** Returns a Cookie header without the session's cookie. */
    public static String strip(String header) {
        return header.contains(NAME)
                ? Stream.of(header.split(";", -1))
                        .filter(cookie -> !is(cookie))
                        .map(String::strip)
                        .collect(joining("; "))
                : header;
    }

    /** Returns a Cookie header whose session's cookie is {@code id}, or is absent if there is no id. */
    public static String replace(String header, Optional<SessionId> id) {
        return Stream.concat(Stream.of(strip(header)), id.stream().map(own -> PREFIX + own.cookie()))
                .filter(part -> !part.isEmpty())
                .collect(joining("; "));
    }

    /** Tells whether a Set-Cookie header, or one cookie of a Cookie header, is the session's cookie. */
    public static boolean is(String cookie) {
        int equals = cookie.indexOf('=');
        return equals >= 0 && cookie.substring(0, equals).strip().equals(NAME);
    }

    /** Returns the Set-Cookie header that gives the visitor {@code id}, or that removes the cookie if there is no id. */
    public static String set(Optional<SessionId> id, boolean secure) {
        return PREFIX + id.map(SessionId::cookie).orElse("; Max-Age=0") + "; Path=/; HttpOnly; SameSite=Lax"
                + (secure ? "; Secure" : "");
    }
}
