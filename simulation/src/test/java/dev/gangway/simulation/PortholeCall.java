package dev.gangway.simulation;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Status;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** One run of a scripted porthole. Its answer may have PGI's headers and include tags, and a {@code Status} header. */
public final class PortholeCall extends Call {
    private final CompletableFuture<Response> response = new CompletableFuture<>();
    private final Pipe output = new Pipe();
    private final Request request;
    private final String body;

    PortholeCall(Scheduler scheduler, Request request, String body) {
        super(scheduler);
        this.request = request;
        this.body = body;
        // A real runner ends its program when the run's request ends.
        request.ended().thenRun(this::breakOff);
    }

    CompletableFuture<Response> response() {
        return response;
    }

    /** Every variable that the run was given, in the order of their names. */
    public Map<String, String> variables() {
        return new TreeMap<>(request.variables());
    }

    /** A CGI variable, or the empty string. */
    public String variable(String name) {
        return request.variable(name);
    }

    /** An argument of the include, or one of {@code pgi-path}, {@code pgi-key} and {@code pgi-id}; or the empty string. */
    public String argument(String name) {
        return values(variable("PGI_REQUEST"), name).stream().findFirst().orElse("");
    }

    /** The values that the query has for a key. */
    public List<String> query(String key) {
        return values(request.query(), key);
    }

    @Override
    public String method() {
        return request.method();
    }

    @Override
    public String header(String name) {
        return variable("HTTP_" + Key.variable(name));
    }

    @Override
    public String body() {
        return body;
    }

    @Override
    public boolean isAbandoned() {
        return request.ended().isDone();
    }

    @Override
    void writeWhole(int status, Headers headers, byte[] body) {
        respond(status, headers, Bytes.of(body));
    }

    @Override
    void writeHead(int status, Headers headers) {
        respond(status, headers, output);
    }

    @Override
    void writePiece(byte[] piece) {
        request.loop().execute(() -> output.write(piece));
    }

    @Override
    void writeEnd() {
        request.loop().execute(output::end);
    }

    @Override
    void breakOff() {
        Failure crash = new Failure(502, "the scripted porthole crashed");
        request.loop().execute(() -> {
            response.completeExceptionally(crash);
            output.fail(crash);
        });
    }

    private void respond(int status, Headers headers, Body content) {
        String[] line = headers.first("Status").orElse(Integer.toString(status)).split(" ", 2);
        int code = Integer.parseInt(line[0]);
        Response made =
                new Response(code, line.length > 1 ? line[1] : Status.reason(code), headers.without("Status"), content);
        request.loop().execute(() -> response.complete(made));
    }

    private static List<String> values(String pairs, String key) {
        return Stream.of(pairs.split("&", -1))
                .filter(pair -> pair.startsWith(key + "="))
                .map(pair -> Octets.text(Percent.decode(pair.substring(key.length() + 1))))
                .toList();
    }
}
