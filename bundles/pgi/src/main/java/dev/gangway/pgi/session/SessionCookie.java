package dev.gangway.pgi.session;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.store.SessionId;
import java.util.Optional;
import java.util.stream.Stream;

/** The cookie that names a session. It is the assembler's alone. */
public final class SessionCookie {
    private static final String NAME = "gangway";
    private static final String PREFIX = NAME + "=";

    private SessionCookie() {}

    /** The id in a Cookie header. */
    static Optional<SessionId> find(String header) {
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

    /** A Cookie header without it. */
    public static String strip(String header) {
        return header.contains(NAME)
                ? Stream.of(header.split(";", -1))
                        .filter(cookie -> !is(cookie))
                        .map(String::strip)
                        .collect(joining("; "))
                : header;
    }

    /** A Cookie header with {@code id} in place of whatever it had. */
    static String replace(String header, Optional<SessionId> id) {
        return Stream.concat(Stream.of(strip(header)), id.stream().map(own -> PREFIX + own.cookie()))
                .filter(part -> !part.isEmpty())
                .collect(joining("; "));
    }

    /** Whether one cookie of a Cookie header, or a Set-Cookie header, is this one. */
    public static boolean is(String cookie) {
        int equals = cookie.indexOf('=');
        return equals >= 0 && cookie.substring(0, equals).strip().equals(NAME);
    }

    /** The Set-Cookie header that gives the visitor {@code id}, or with none takes the cookie away. */
    static String set(Optional<SessionId> id, boolean secure) {
        return PREFIX + id.map(SessionId::cookie).orElse("; Max-Age=0") + "; Path=/; HttpOnly; SameSite=Lax"
                + (secure ? "; Secure" : "");
    }
}
