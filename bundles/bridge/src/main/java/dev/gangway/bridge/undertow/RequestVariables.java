package dev.gangway.bridge.undertow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.internal.text.Memo;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.HeaderMap;
import io.undertow.util.HeaderValues;
import io.undertow.util.HttpString;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The CGI variables that come from a request's line and headers (RFC 3875, 4.1). */
final class RequestVariables {
    private static final String PREFIX = "HTTP_";

    private static final Pattern WHOLE_URL =
            Pattern.compile("(?is)https?://((?:[\\w.~-]+|\\[[\\p{XDigit}:.]+])(?::\\d*)?)(/.*)?");

    /** A name that is remembered also keeps its hash code, which each map of variables asks for. */
    private static final Memo<HttpString> NAMES = new Memo<>(RequestVariables::spell, HttpString::length);

    private RequestVariables() {}

    /** Adds the variables, and returns the path as it was sent. */
    static String describe(HttpServerExchange exchange, RequestTarget target, Map<String, String> variables) {
        HeaderMap headers = exchange.getRequestHeaders();
        for (long at = headers.fastIterateNonEmpty(); at != -1; at = headers.fiNextNonEmpty(at)) {
            HeaderValues values = headers.fiCurrent(at);
            String name = nameFor(values.getHeaderName());
            if (name != null) {
                variables.put(
                        name, values.size() == 1 ? values.getFirst() : String.join(Request.separator(name), values));
            }
        }
        String path = target.path();
        if (!path.startsWith("/")) {
            Matcher url = WHOLE_URL.matcher(path);
            if (url.matches()) {
                // A whole URL names the host, whatever the Host header says (RFC 9112, 3.2.2).
                variables.put("HTTP_HOST", url.group(1));
                path = requireNonNullElse(url.group(2), "/");
            }
        }
        variables.put("GATEWAY_INTERFACE", "CGI/1.1");
        variables.put("SERVER_PROTOCOL", exchange.getProtocol().toString());
        variables.put("REQUEST_METHOD", exchange.getRequestMethod().toString());
        variables.put("REQUEST_URI", new RequestTarget(path, target.query()).toString());
        variables.put("QUERY_STRING", target.query());
        return path;
    }

    /**
     * The variable for a header, if it has one. {@code X_User} has none, since it would pose as {@code X-User}; nor has
     * Proxy, whose variable tells many programs where to send their own requests.
     */
    static @Nullable String nameFor(HttpString header) {
        String name = NAMES.get(header);
        return name.isEmpty() ? null : name;
    }

    private static String spell(HttpString header) {
        byte[] name = Arrays.copyOf(Octets.bytes(PREFIX), PREFIX.length() + header.length());
        for (int i = 0; i < header.length(); i++) {
            int c = header.byteAt(i);
            if (c >= 'a' && c <= 'z') {
                c -= 'a' - 'A';
            } else if (c == '-') {
                c = '_';
            } else if ((c < 'A' || c > 'Z') && (c < '0' || c > '9')) {
                return "";
            }
            name[PREFIX.length() + i] = (byte) c;
        }
        String variable = new String(name, ISO_8859_1);
        return switch (variable) {
            case "HTTP_CONTENT_LENGTH" -> "CONTENT_LENGTH";
            case "HTTP_CONTENT_TYPE" -> "CONTENT_TYPE";
            case "HTTP_PROXY", "HTTP_TRANSFER_ENCODING" -> "";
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
