package dev.gangway.bridge;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Status;
import dev.gangway.api.web.UrlPath;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** One request, from the router's being asked to {@link Request#ended}. It is the same for every protocol. */
public final class Exchange {
    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    /** The objects that carry a request through the router and a handler, and its response's head. */
    private static final int FOOTPRINT = 4 * 1024;

    private static final int HEADER_BYTES = 200;

    private final Router router;
    private final Loop loop;
    private final ResponseWriter writer;
    private final MemoryAccount memory;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    /** Whether the writer has been given the whole response. */
    private boolean delivered;

    private String id = "";
    private CompletableFuture<Void> lastWrite = Futures.done();

    public Exchange(Router router, Loop loop, ResponseWriter writer) {
        this.router = router;
        this.loop = loop;
        this.writer = writer;
        this.memory = MemoryBudget.HEAP.open(MemoryUse.REQUEST, loop, this::cut);
    }

    /** What a request's body fails with if its connection ends before it does. */
    public static Failure uploadCutShort() {
        return new Failure(400, "the upload ended early");
    }

    /** Answers a request. The arguments are as in {@link Request}, but the path need not be normalised. A REQUEST_ID among the variables is a trusted front end's, and is checked. */
    public void serve(
            String path,
            Map<String, String> variables,
            Map<String, String> repeated,
            Body body,
            Optional<Consumer<String>> stderr) {
        identify(variables);
        if (path.equals("*") && "OPTIONS".equals(variables.get("REQUEST_METHOD"))) {
            // This asks about the server as a whole, and serves as a ping (RFC 9110, 9.3.7).
            answer(path, variables, completedFuture(new Response(200, Headers.NONE, Bytes.empty())));
            return;
        }
        Request request;
        try {
            request = new Request(
                    UrlPath.normalise(path),
                    variables,
                    body,
                    loop,
                    ended,
                    memory,
                    stderr,
                    new RequestNotes(),
                    repeated);
        } catch (Failure failure) {
            refuse(path, variables, failure);
            return;
        }
        await(request, router.serve(request));
    }

    /** Answers a request with an error, which is counted and logged like any other. */
    public void refuse(String path, Map<String, String> variables, Failure failure) {
        answer(path, variables, failedFuture(failure));
    }

    private void answer(String path, Map<String, String> variables, CompletableFuture<Response> response) {
        Request request = new Request(
                path, identify(new HashMap<>(variables)), Bytes.empty(), loop, ended, memory, Optional.empty());
        await(request, router.serve(request, unrouted -> response));
    }

    private static Map<String, String> identify(Map<String, String> variables) {
        variables.put(RequestId.VARIABLE, RequestId.orRandom(variables.get(RequestId.VARIABLE)));
        return variables;
    }

    /**
     * The client has gone. One that has its whole response may well leave at once, and that must not end a program
     * which is still tidying up.
     */
    public void abandon() {
        if (!delivered) {
            ended.complete(null);
        }
    }

    private void await(Request request, CompletableFuture<Response> answer) {
        id = request.variable(RequestId.VARIABLE);
        if (Futures.hasSucceeded(answer)) {
            respond(request, answer.join());
        } else {
            loop.when(answer, response -> respond(request, response), failure -> fail(request, failure));
        }
        if (ended.isDone()) {
            memory.close();
            return;
        }
        ended.thenRun(memory::close);
        // A handler makes a copy of the variables for its program.
        hold(FOOTPRINT + 2 * Request.footprint(request.variables()));
    }

    /** The id of its request, once that has been made. */
    public String id() {
        return id;
    }

    /** Charges what is held already, for as long as the request lasts. */
    public void hold(long bytes) {
        if (!ended.isDone() && !memory.tryCharge(bytes)) {
            cut();
        }
    }

    /** Once the response has gone, the connection may be serving another request. */
    private void cut() {
        RequestId.log(LOG, Level.INFO, id).log("the request is cut: {}", new MemoryShortage().getMessage());
        if (!delivered || !lastWrite.isDone()) {
            writer.cut();
        }
        ended.complete(null);
    }

    private void respond(Request request, Response response) {
        if (ended.isDone()) {
            response.body().close();
            return;
        }
        CompletableFuture<Void> sent = send(request, response);
        if (Futures.hasSucceeded(sent)) {
            ended.complete(null);
            return;
        }
        loop.when(sent, ended::complete, failure -> fail(request, failure));
        if (!ended.isDone()) {
            // Each header is held by its handler, and again by the protocol.
            hold(response.headers().list().stream()
                    .mapToLong(header -> HEADER_BYTES
                            + 2L * (header.name().length() + header.value().length()))
                    .sum());
        }
    }

    private CompletableFuture<Void> send(Request request, Response response) {
        Body body = response.body();
        try {
            writer.open(response);
            if (!Status.allowsBody(response.status()) || request.method().equals("HEAD")) {
                body.close();
                return deliver(List.of());
            }
            return body instanceof Bytes whole ? deliver(whole.slices()) : new Stream(body).run();
        } catch (RuntimeException | Error e) {
            return failedFuture(e);
        }
    }

    private CompletableFuture<Void> deliver(List<ByteBuffer> pieces) {
        delivered = true;
        lastWrite = writer.send(pieces, true);
        return lastWrite;
    }

    private void fail(Request request, Throwable failure) {
        if (!delivered && !ended.isDone()) {
            String what = Octets.text(request.method() + " " + request.path());
            if (Failure.isExpected(failure) || failure instanceof IOException) {
                request.log(LOG, Level.WARN).log("{}: the response was cut short: {}", what, failure.getMessage());
            } else {
                request.log(LOG, Level.ERROR).setCause(failure).log("{}: the response was cut short", what);
            }
            writer.cut();
        }
        ended.complete(null);
    }

    /** A body that is sent as it comes, and is read no faster than the client takes it. */
    private final class Stream {
        private final Body body;
        private long sent;

        Stream(Body body) {
            this.body = body;
        }

        CompletableFuture<Void> run() {
            CompletableFuture<ByteBuffer> first = loop.resume(body.read());
            boolean empty = body.length() == 0;
            CompletableFuture<Void> head = empty || !first.isDone() ? send(List.of(), empty) : Futures.done();
            return head.thenCompose(done -> first)
                    .thenCompose(this::take)
                    .thenCompose(more -> more ? loop.repeat(this::step) : Futures.done())
                    .whenComplete((done, failure) -> body.close());
        }

        private CompletableFuture<Boolean> step() {
            return loop.resume(body.read()).thenCompose(this::take);
        }

        private CompletableFuture<Boolean> take(ByteBuffer piece) {
            boolean more = piece.hasRemaining();
            if (delivered || ended.isDone()) {
                return completedFuture(more && !ended.isDone());
            }
            sent += piece.remaining();
            long length = body.length();
            if (length != Body.UNKNOWN && (more ? sent > length : sent < length)) {
                return failedFuture(new Failure(
                        Failure.Kind.BAD_ANSWER, "its body has " + sent + " bytes, and declared " + length));
            }
            return send(List.of(piece), !more || sent == length).thenApply(done -> more);
        }

        private CompletableFuture<Void> send(List<ByteBuffer> pieces, boolean last) {
            return last ? deliver(pieces) : writer.send(pieces, false);
        }
    }
}
