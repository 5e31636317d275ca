package dev.gangway.cgi;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.process.Exit;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Script;
import dev.gangway.api.web.Status;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.cgi.BadOutput;
import dev.gangway.internal.cgi.CgiHead;
import dev.gangway.internal.cgi.CgiHeadParser;
import dev.gangway.internal.io.ShortBodyReader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A program's output, read as far as the end of its head. */
final class ProgramOutput {
    /** Most programs print everything and exit. Their response then takes one write, and a crash can still become a 502. */
    private static final Duration MOMENT = Duration.ofMillis(10);

    private static final int MOST_GATHERED = 64 * 1024;

    private final Execution execution;
    private final Request request;
    private final CgiHeadParser parser;
    private final Script.Output output;

    /** All that has been read, while it may yet turn out to be the body. */
    private final ChargedBuffer opening;

    private boolean begun;
    private CgiHead head = CgiHead.NONE;
    private ByteBuffer afterHead = Body.end();

    private ProgramOutput(Execution execution, Request request, CgiHeadParser parser, Script.Output output) {
        this.execution = execution;
        this.request = request;
        this.parser = parser;
        this.output = output;
        this.opening = new ChargedBuffer(request.memory());
    }

    static CompletableFuture<ProgramOutput> read(
            Execution execution, Request request, CgiHeadParser parser, Script.Output output) {
        ProgramOutput answer = new ProgramOutput(execution, request, parser, output);
        return request.loop()
                .repeat(() -> execution.read().thenApply(answer::wantsMoreAfter))
                .thenApply(done -> answer);
    }

    private boolean wantsMoreAfter(ByteBuffer piece) {
        boolean sniffed = output == Script.Output.SNIFFED || output == Script.Output.RAW;
        if (!piece.hasRemaining()) {
            // A raw program may end as grep does when it finds nothing.
            boolean failed = execution
                    .exit()
                    .filter(exit ->
                            !exit.isSuccess() && !(output == Script.Output.RAW && exit.equals(new Exit.Code(1))))
                    .isPresent();
            return (sniffed && (begun || !failed)) ? takeAllAsBody() : refuse(endedEarly());
        }
        begun = true;
        if (output == Script.Output.RAW) {
            afterHead = piece;
            return false;
        } else if (sniffed) {
            opening.append(piece);
        }
        try {
            ByteBuffer read = piece.duplicate();
            Optional<CgiHead> parsed = parser.accept(piece);
            if (parsed.isEmpty()) {
                request.memory().charge(Headers.footprintOfLines(read));
                return true;
            } else if (sniffed && !parsed.get().hasCgiField()) {
                return takeAllAsBody();
            }
            head = parsed.get();
            execution.stated(head.status());
            afterHead = piece;
            head.flaw().ifPresent(execution::overlook);
            if (head.delegates()) {
                // The front end hangs up as soon as it has read this, though the visitor has not left.
                execution.letFinish();
            }
            return false;
        } catch (BadOutput e) {
            return sniffed ? takeAllAsBody() : refuse(String.valueOf(e.getMessage()));
        }
    }

    private boolean takeAllAsBody() {
        afterHead = ByteBuffer.wrap(opening.join());
        return false;
    }

    private boolean refuse(String causeAndRemedy) {
        throw execution.fail(Failure.Kind.BAD_ANSWER, causeAndRemedy);
    }

    private String endedEarly() {
        String how = execution.exit().map(Exit::toString).orElse("closed its stdout");
        if (begun) {
            return parser.complaint()
                    .map(BadOutput::getMessage)
                    .orElse(how + " before the end of its headers; print an empty line after them");
        }
        boolean notFound = execution.exit().equals(Optional.of(new Exit.Code(127)));
        return how + " and printed nothing; "
                + (notFound
                        ? "a command was not found, so check its #! line, and for CRLF line ends"
                        : "see what it wrote to stderr");
    }

    CgiHead head() {
        return head;
    }

    /** The response, whose body is the rest of the output. */
    CompletableFuture<Response> response() {
        return body().thenApply(body -> new Response(head.status(), head.reason(), head.headers(), body));
    }

    /** Whether the visitor has this response already, by its ETag or Last-Modified. */
    boolean isUnchanged() {
        return head.status() == 200
                && Validators.isConditional(request)
                && !head.delegates()
                && Validators.of(head.headers()).isUnchanged(request);
    }

    /** The 304 for a response that {@link #isUnchanged} (RFC 9110, 15.4.5). */
    CompletableFuture<Response> notModified() {
        Headers headers = head.headers()
                .without("Content-Type")
                .without("Content-Encoding")
                .without("Content-Language");
        return dismiss().thenApply(done -> new Response(304, headers, Bytes.empty()));
    }

    /** Lets the program finish, and drops the rest of its output. */
    CompletableFuture<Void> dismiss() {
        return execution.answered();
    }

    private CompletableFuture<Body> body() {
        if (request.method().equals("HEAD") || !Status.allowsBody(head.status())) {
            return dismiss().thenApply(done -> new Unsent(head.length()));
        }
        if (head.length() > 0 && !afterHead.hasRemaining() && head.needsNoBody()) {
            return execution.read().thenCompose(piece -> {
                afterHead = piece;
                return piece.hasRemaining() ? body() : dismiss().thenApply(done -> Bytes.empty());
            });
        }
        Body body = new ResponseBody(execution, request.loop(), head, afterHead);
        return request.variables().containsKey("NO_BUFFERING")
                ? completedFuture(body)
                : ShortBodyReader.of(request.loop(), request.memory(), body, MOMENT, MOST_GATHERED)
                        .thenApply(ShortBodyReader.Gathered::body);
    }

    /** The body of a response that only describes one. */
    private record Unsent(long length) implements Body {
        @Override
        public CompletableFuture<ByteBuffer> read() {
            return completedFuture(Body.end());
        }

        @Override
        public void close() {}
    }
}
