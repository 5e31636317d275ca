package dev.gangway.internal.web;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.UrlPath;
import java.net.URL;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Requests that Gangway makes of itself, for an operator who wants to see a page. */
public final class OwnRequest {
    private static final Pattern URL =
            Pattern.compile("(?:(https?)://((\\[[^]]+]|[^/:?#]+)(?::(\\d+))?))?(/[^?#]*)?(?:\\?([^#]*))?(?:#.*)?");

    private static final String PREFERONS = "PGI_PREFERONS";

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
        variables.put("REQUEST_URI", new RequestTarget(path, query).toString());
        variables.put("QUERY_STRING", query);
        variables.put(RequestId.VARIABLE, RequestId.random());
        variables.put("REMOTE_ADDR", "127.0.0.1");
        if (scheme.equals("https")) {
            variables.put("HTTPS", "on");
        }
        return new Request(
                UrlPath.normalise(Percent.decode(path)), variables, Bytes.empty(), loop, new CompletableFuture<>());
    }

    /**
     * The same request from a visitor who sends {@code headers}, each as {@code Name: value}, and has {@code preferons}. Only
     * {@link Router#trace} heeds the preferons.
     *
     * @throws Failure 400, if one of them is neither
     */
    public static Request asVisitor(Request request, List<String> headers, List<String> preferons) {
        Map<String, String> sent = new HashMap<>();
        for (String header : headers) {
            String[] parts = Octets.of(header).split(":", 2);
            if (parts.length < 2 || !Header.isName(parts[0]) || !parts[1].matches("[^\\r\\n\\x00]*")) {
                throw new Failure(400, "\"" + header + "\" is not a header; write one like Accept-Language: fr");
            }
            String name = "HTTP_" + Key.variable(parts[0]);
            sent.merge(name, parts[1].strip(), (first, next) -> first + Request.separator(name) + next);
        }
        Map<String, String> variables = new HashMap<>(request.variables());
        variables.putAll(sent);
        Optional.ofNullable(sent.get("HTTP_HOST"))
                .ifPresent(host -> variables.put("SERVER_NAME", Hosts.withoutPort(host)));
        List<String> words = preferons.stream()
                .flatMap(list -> Stream.of(list.split("[,\\s]+", -1)))
                .filter(word -> !word.isEmpty())
                .toList();
        for (String word : words) {
            if (!Key.isValid(word)) {
                throw new Failure(
                        400, "\"" + word + "\" is not a preferon; use only letters, digits, minus and underscore");
            }
        }
        if (!words.isEmpty()) {
            variables.put(PREFERONS, String.join(",", words));
        }
        return request.withVariables(variables);
    }

    /** The preferons that {@link #asVisitor} has given a request. */
    public static Set<Key> preferons(Request request) {
        return Stream.of(request.variable(PREFERONS).split(",", -1))
                .filter(Key::isValid)
                .map(Key::new)
                .collect(Collectors.toSet());
    }
}
