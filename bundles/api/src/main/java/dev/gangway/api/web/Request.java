package dev.gangway.api.web;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * A request, the same from every listener. All its strings are {@link Octets}.
 *
 * @param path what it is routed by: decoded, and as {@link UrlPath#normalise} leaves it
 * @param variables its CGI variables, which nobody changes once the request is made
 * @param body its body. A handler gets one that has arrived whole and has been measured, with CONTENT_LENGTH to match.
 * @param loop where everything about this request happens
 * @param ended completed by the listener, on the loop, once the response is sent or the client has gone. Whatever is
 *     still held or running for the request should then stop.
 * @param memory what to charge for anything that is held until the request has ended. If it is cut, the request ends.
 * @param stderr where its program's stderr goes instead of the log, if the listener has a place for it: FastCGI's STDERR
 *     stream, under {@link dev.gangway.api.site.Settings.FastCgi#sendStderr}. It takes lines of text, on the loop, until
 *     the request has ended.
 * @param repeated the last value of each variable that a FastCGI front end has sent again with another value. As under
 *     fcgiwrap, the first counts, and a CGI program is given both.
 */
public record Request(
        String path,
        Map<String, String> variables,
        Body body,
        Loop loop,
        CompletableFuture<Void> ended,
        MemoryAccount memory,
        Optional<Consumer<String>> stderr,
        RequestNotes notes,
        Map<String, String> repeated) {
    /** The variable with the address of the trusted proxy whose X-Forwarded-For has given REMOTE_ADDR. */
    public static final String PROXY_ADDRESS = "CONN_REMOTE_ADDR";

    /** A map's entry, and its two strings without their text. */
    private static final int VARIABLE_BYTES = 140;

    /** What described a request's body, or chose its program. */
    private static final List<String> LOST_IN_A_REDIRECT = List.of(
            "CONTENT_LENGTH",
            "CONTENT_TYPE",
            "HTTP_CONTENT_ENCODING",
            "HTTP_CONTENT_LENGTH",
            "HTTP_CONTENT_TYPE",
            "DOCUMENT_ROOT",
            "DOCUMENT_URI",
            "FCGI_CHDIR",
            "PATH_INFO",
            "PATH_TRANSLATED",
            "SCRIPT_FILENAME",
            "SCRIPT_NAME");

    public Request(
            String path,
            Map<String, String> variables,
            Body body,
            Loop loop,
            CompletableFuture<Void> ended,
            MemoryAccount memory,
            Optional<Consumer<String>> stderr) {
        this(path, variables, body, loop, ended, memory, stderr, new RequestNotes(), Map.of());
    }

    /** A request that no client waits for. Its memory is returned when it ends, and it is never cut. */
    public Request(String path, Map<String, String> variables, Body body, Loop loop, CompletableFuture<Void> ended) {
        this(path, variables, body, loop, ended, UncutAccounts.open(), Optional.empty());
        ended.thenRun(memory::close);
    }

    /** About how many bytes of the heap these variables take. */
    public static long footprint(Map<String, String> variables) {
        long bytes = 0;
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            bytes += VARIABLE_BYTES
                    + variable.getKey().length()
                    + variable.getValue().length();
        }
        return bytes;
    }

    /** What joins the values of a header that was sent more than once. */
    public static String separator(String variable) {
        return variable.equals("HTTP_COOKIE") ? "; " : ", ";
    }

    /** A variable's value. As in CGI, one that is unset is empty. */
    public String variable(String name) {
        return variables.getOrDefault(name, "");
    }

    public String method() {
        return variable("REQUEST_METHOD");
    }

    /** The host that was asked for, as the visitor spelled it. */
    public String host() {
        String host = variable("HTTP_HOST");
        return host.isEmpty() ? variable("SERVER_NAME") : host;
    }

    /** Its {@link RequestId}, or nothing if it is a run that will be stored. */
    public String id() {
        return variable(RequestId.VARIABLE);
    }

    /** A log line about it. */
    public LoggingEventBuilder log(Logger logger, Level level) {
        LoggingEventBuilder line = RequestId.log(logger, level, id());
        return traceId()
                .map(trace -> line.addKeyValue(TraceParent.LOG_KEY, trace))
                .orElse(line);
    }

    /** The id of the distributed trace that it belongs to, if it has a valid {@code traceparent} header. */
    public Optional<String> traceId() {
        return TraceParent.traceId(variable("HTTP_TRACEPARENT"));
    }

    public String query() {
        return variable("QUERY_STRING");
    }

    /** The path and query to ask another server for, which is also what its response is cached under. */
    public String target() {
        return target(path, variables);
    }

    /** The same for one with this path and these variables. */
    public static String target(String path, Map<String, String> variables) {
        String query = variables.getOrDefault("QUERY_STRING", "");
        String spelled =
                RequestTarget.parse(variables.getOrDefault("REQUEST_URI", "")).path();
        return new RequestTarget(UrlPath.spelling(path, spelled), query).toString();
    }

    public boolean isGetOrHead() {
        String method = method();
        return method.equals("GET") || method.equals("HEAD");
    }

    public boolean asksForWebSocket() {
        return Hosts.lowerCase(variable("HTTP_UPGRADE")).contains("websocket");
    }

    /** Whether the visitor's connection, to Gangway or to the front end, is encrypted. */
    public boolean isSecure() {
        String https = variable("HTTPS");
        return https.equalsIgnoreCase("on")
                || https.equals("1")
                || variable("REQUEST_SCHEME").equalsIgnoreCase("https");
    }

    /** Whether it came in on a Gopher listener. Such a request reaches only the routes that are marked for Gopher. */
    public boolean isGopher() {
        return variable("REQUEST_SCHEME").contains("gopher");
    }

    /**
     * A GET, or a HEAD for a HEAD, of another path and query from the same visitor, with Apache's REDIRECT_ variables.
     *
     * @param status that of the response which it takes the place of
     * @throws Failure 400, if {@code location} is no path
     */
    public Request redirectedTo(String location, int status) {
        RequestTarget target = RequestTarget.parse(location);
        Map<String, String> next = new HashMap<>(variables);
        LOST_IN_A_REDIRECT.forEach(next::remove);
        next.put("REQUEST_METHOD", method().equals("HEAD") ? "HEAD" : "GET");
        next.put("REQUEST_URI", location);
        next.put("QUERY_STRING", target.query());
        next.put("REDIRECT_STATUS", Integer.toString(status));
        next.put("REDIRECT_URL", path);
        next.put("REDIRECT_QUERY_STRING", query());
        return new Request(
                UrlPath.normalise(Percent.decode(target.path())),
                next,
                Bytes.empty(),
                loop,
                ended,
                memory,
                stderr,
                notes,
                repeatedIn(next));
    }

    public Request withVariables(Map<String, String> variables) {
        return new Request(path, variables, body, loop, ended, memory, stderr, notes, repeatedIn(variables));
    }

    public Request withBody(Body body) {
        return new Request(path, variables, body, loop, ended, memory, stderr, notes, repeated);
    }

    /** Those of the {@link #repeated} variables that have the same first value in {@code next}. */
    public Map<String, String> repeatedIn(Map<String, String> next) {
        if (repeated.isEmpty()) {
            return repeated;
        }
        Map<String, String> kept = new HashMap<>(repeated);
        kept.keySet().removeIf(name -> !variable(name).equals(next.get(name)));
        return kept;
    }
}
