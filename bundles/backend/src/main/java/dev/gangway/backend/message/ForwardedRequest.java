package dev.gangway.backend.message;

import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.internal.text.Memo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Makes the head that a back end gets from a request's variables. Nothing that belongs to one hop is copied. */
public final class ForwardedRequest {
    private static final String PREFIX = "HTTP_";

    /** They belong to one hop (RFC 9110, 7.6.1), or are made afresh here. */
    private static final Set<String> NOT_PASSED = Set.of(
            "HTTP_ACCEPT_ENCODING",
            "HTTP_CONNECTION",
            "HTTP_CONTENT_LENGTH",
            "HTTP_CONTENT_TYPE",
            "HTTP_EXPECT",
            "HTTP_FORWARDED",
            "HTTP_HOST",
            "HTTP_HTTP2_SETTINGS",
            "HTTP_KEEP_ALIVE",
            "HTTP_PROXY",
            "HTTP_PROXY_AUTHORIZATION",
            "HTTP_PROXY_CONNECTION",
            "HTTP_TE",
            "HTTP_TRAILER",
            "HTTP_TRANSFER_ENCODING",
            "HTTP_UPGRADE",
            Via.VARIABLE,
            "HTTP_X_REQUEST_ID");

    /** The cache sets these, so a visitor's Connection has no say over them. */
    private static final Set<String> FROM_THE_CACHE =
            Set.of("HTTP_SURROGATE_CAPABILITY", "HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE");

    private static final Header IDENTITY = new Header("Accept-Encoding", "identity");

    /** The header for each variable, or an empty string for one that is not passed on. */
    private static final Memo<String> HEADER_NAMES =
            new Memo<>(variable -> isPassed(variable) ? headerName(variable) : "", String::length);

    private ForwardedRequest() {}

    /**
     * The head for a request whose body has been measured.
     *
     * @throws Failure 501 if it asks for a WebSocket or a tunnel, 508 if it is in a loop, and 400 if it cannot be put into HTTP
     */
    public static RequestHead of(Request request) {
        String method = request.method();
        if (!Header.isName(method) || (method.equalsIgnoreCase("HEAD") && !method.equals("HEAD"))) {
            // Servers differ on whether the answer to "head" has a body.
            throw new Failure(400, "the method is not a word, or is HEAD in another case");
        } else if (method.equalsIgnoreCase("CONNECT") || request.asksForWebSocket()) {
            throw new Failure(
                    501,
                    "Gangway does not carry WebSockets or tunnels; have the front end send this path straight to the application");
        }
        long length = request.body().length();
        boolean mentioned = length > 0
                || switch (method) {
                    case "POST", "PUT", "PATCH" -> true;
                    case "GET", "HEAD" -> false;
                    default -> !request.variable("CONTENT_LENGTH").isEmpty();
                };
        try {
            return new RequestHead(
                    method,
                    ForwardedTarget.spell(request.target()),
                    headers(request),
                    mentioned ? length : RequestHead.NO_BODY,
                    Map.of());
        } catch (IllegalArgumentException e) {
            throw new Failure(400, String.valueOf(e.getMessage()));
        }
    }

    private static List<Header> headers(Request request) {
        List<Header> headers = new ArrayList<>(24);
        String host = request.host().isEmpty() ? "localhost" : request.host();
        headers.add(new Header("Host", host));
        Set<String> named = HopByHop.namedBy(request.variable("HTTP_CONNECTION"));
        request.variables().forEach((variable, value) -> {
            String name = HEADER_NAMES.get(variable);
            if (!name.isEmpty() && (!named.contains(name) || FROM_THE_CACHE.contains(variable))) {
                headers.add(
                        new Header(name, variable.equals(MaxForwards.VARIABLE) ? MaxForwards.passed(request) : value));
            }
        });
        headers.add(IDENTITY);
        add(headers, "Via", Via.passed(request, named.contains("Via") ? "" : request.variable(Via.VARIABLE)));
        add(headers, "Content-Type", request.variable("CONTENT_TYPE"));
        add(headers, "X-Forwarded-For", request.variable("REMOTE_ADDR"));
        add(headers, "X-Forwarded-Proto", request.isSecure() ? "https" : "http");
        add(headers, "X-Forwarded-Host", host);
        add(headers, "X-Forwarded-Port", request.variable("SERVER_PORT"));
        add(headers, "X-Request-Id", request.id());
        add(headers, "PGI-Preferons", request.variable("PGI_PREFERONS"));
        return headers;
    }

    private static void add(List<Header> headers, String name, String value) {
        if (!value.isEmpty()) {
            headers.add(new Header(name, value));
        }
    }

    private static boolean isPassed(String variable) {
        return variable.startsWith(PREFIX)
                && !NOT_PASSED.contains(variable)
                && !variable.startsWith("HTTP_X_FORWARDED_")
                && !variable.startsWith("HTTP_PGI_");
    }

    /** {@code HTTP_USER_AGENT} is {@code User-Agent}. Another spelling has no name, since it could pose as one that is dropped. */
    private static String headerName(String variable) {
        char[] name = new char[variable.length() - PREFIX.length()];
        for (int i = 0; i < name.length; i++) {
            char c = variable.charAt(PREFIX.length() + i);
            if (c >= 'A' && c <= 'Z') {
                name[i] = i == 0 || name[i - 1] == '-' ? c : Character.toLowerCase(c);
            } else if (c == '_' || (c >= '0' && c <= '9')) {
                name[i] = c == '_' ? '-' : c;
            } else {
                return "";
            }
        }
        return new String(name);
    }
}
