package dev.gangway.bridge.undertow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import io.undertow.util.HttpString;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The CGI variables that come from a request's line and headers (RFC 3875, 4.1). */
final class RequestVariables {
    private static final String PREFIX = "HTTP_";

    private RequestVariables() {}

    /** Adds the variables, and returns the path as it was sent. */
    static String describe(HttpServerExchange exchange, String query, Map<String, String> variables) {
        HeaderMap headers = exchange.getRequestHeaders();
        for (long at = headers.fastIterateNonEmpty(); at != -1; at = headers.fiNextNonEmpty(at)) {
            HeaderValues values = headers.fiCurrent(at);
            String name = nameFor(values.getHeaderName());
            if (name != null) {
                variables.put(
                        name, values.size() == 1 ? values.getFirst() : String.join(Request.separator(name), values));
            }
        }
        String path = exchange.getRequestURI();
        int authority = path.startsWith("/") ? -1 : path.indexOf("://");
        if (authority >= 0) {
            // A whole URL names the host (RFC 9112, 3.2.2). Undertow has refused a Host header that differs.
            int end = path.indexOf('/', authority + 3);
            variables.put("HTTP_HOST", path.substring(authority + 3, end < 0 ? path.length() : end));
            path = end < 0 ? "/" : path.substring(end);
        }
        variables.put("GATEWAY_INTERFACE", "CGI/1.1");
        variables.put("SERVER_PROTOCOL", exchange.getProtocol().toString());
        variables.put("REQUEST_METHOD", exchange.getRequestMethod().toString());
        variables.put("REQUEST_URI", new RequestTarget(path, query).toString());
        variables.put("QUERY_STRING", query);
        return path;
    }

    /**
     * The variable for a header, if it has one. {@code X_User} has none, since it would pose as {@code X-User}; nor has
     * Proxy, whose variable tells many programs where to send their own requests.
     */
    static @Nullable String nameFor(HttpString header) {
        byte[] name = Arrays.copyOf(Octets.bytes(PREFIX), PREFIX.length() + header.length());
        for (int i = 0; i < header.length(); i++) {
            int c = header.byteAt(i);
            if (c >= 'a' && c <= 'z') {
                c -= 'a' - 'A';
            } else if (c == '-') {
                c = '_';
            } else if ((c < 'A' || c > 'Z') && (c < '0' || c > '9')) {
                return null;
            }
            name[PREFIX.length() + i] = (byte) c;
        }
        String variable = new String(name, ISO_8859_1);
        return switch (variable) {
            case "HTTP_CONTENT_LENGTH" -> "CONTENT_LENGTH";
            case "HTTP_CONTENT_TYPE" -> "CONTENT_TYPE";
            case "HTTP_PROXY", "HTTP_TRANSFER_ENCODING" -> null;
            default -> variable;
        };
    }

    /**
     * Undertow, told to let bytes above ASCII through, lets control characters through too.
     *
     * @throws Failure 400, if the target has one
     */
    static void checkTarget(String target) {
        for (int i = 0; i < target.length(); i++) {
            if (target.charAt(i) < ' ' || target.charAt(i) == 0x7f) {
                throw new Failure(400, "the URL has a control character that is not escaped");
            }
        }
    }
}
