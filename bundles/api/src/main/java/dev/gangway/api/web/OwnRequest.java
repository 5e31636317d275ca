package dev.gangway.api.web;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.net.URL;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Requests that Gangway makes of itself, for an operator who wants to see a page. */
public final class OwnRequest {
    private static final Pattern URL =
            Pattern.compile("(?:(https?)://((\\[[^]]+]|[^/:?#]+)(?::(\\d+))?))?(/[^?#]*)?(?:\\?([^#]*))?(?:#.*)?");

    private OwnRequest() {}

    /** Whether {@code url} is a path with its query, or a whole URL. */
    public static boolean isUrl(String url) {
        return parts(url).isPresent();
    }

    private static Optional<Matcher> parts(String url) {
        return Optional.of(URL.matcher(Octets.of(url))).filter(parts -> !url.isEmpty() && parts.matches());
    }

    /**
     * A GET from a visitor with no session. The caller completes {@link Request#ended}.
     *
     * @param url a path with its query, or a whole URL; without a host it is for {@code http://localhost}
     * @throws Failure 400, if {@code url} is neither
     */
    public static Request get(String url, String software, Loop loop) {
        Matcher parts = parts(url).orElseThrow(() -> new Failure(400, "not a URL; write one like /news?page=2"));
        String scheme = requireNonNullElse(parts.group(1), "http");
        String path = requireNonNullElse(parts.group(5), "/");
        String query = requireNonNullElse(parts.group(6), "");
        Map<String, String> variables = new HashMap<>();
        variables.put("GATEWAY_INTERFACE", "CGI/1.1");
        variables.put("SERVER_SOFTWARE", software);
        variables.put("SERVER_PROTOCOL", "HTTP/1.1");
        variables.put("SERVER_NAME", requireNonNullElse(parts.group(3), "localhost"));
        variables.put("SERVER_PORT", requireNonNullElse(parts.group(4), scheme.equals("https") ? "443" : "80"));
        variables.put("HTTP_HOST", requireNonNullElse(parts.group(2), "localhost"));
        variables.put("REQUEST_SCHEME", scheme);
        variables.put("REQUEST_METHOD", "GET");
        variables.put("REQUEST_URI", query.isEmpty() ? path : path + "?" + query);
        variables.put("QUERY_STRING", query);
        variables.put(RequestId.VARIABLE, RequestId.random());
        variables.put("REMOTE_ADDR", "127.0.0.1");
        if (scheme.equals("https")) {
            variables.put("HTTPS", "on");
        }
        return new Request(
                UrlPath.normalise(Percent.decode(path)), variables, Bytes.empty(), loop, new CompletableFuture<>());
    }
}
