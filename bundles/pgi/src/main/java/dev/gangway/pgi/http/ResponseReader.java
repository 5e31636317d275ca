package dev.gangway.pgi.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.site.Upstream;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Status;
import dev.gangway.internal.io.ShortBodyReader;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.policy.HttpSource;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SharedBody;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** Makes an {@link Output} of a route's response to {@code request}: a template, a whole body or a stream. */
record ResponseReader(UrlRequest source, HttpSource.Question question, Request request, OutputHead head) {
    /** A short body that could be streamed is still awaited for this long, so that one which breaks off at once becomes a 502. */
    private static final Duration MOMENT = Duration.ofMillis(50);

    private static final int SHORT = 64 * 1024;

    private static final Pattern TEXT = Pattern.compile("text/.*|application/(.*\\+)?(xml|json|javascript)");

    /**
     * Whether the response is a range, the head or a 304 of a text that may have ESI tags. Such a response describes the template, and
     * would be untrue of the assembled page.
     */
    boolean isPartOfTemplate() {
        // A 304 without a type is taken for no template, because no visitor is ever given a template's validators.
        boolean typed =
                head.headers().first("content-type").isPresent() || head.http().asksForEsi();
        return (head.status() == 304
                        ? typed
                        : head.status() == 206 || request.method().equals("HEAD"))
                && request.isGetOrHead()
                && isTemplate();
    }

    private boolean isTemplate() {
        return source.state().speaksHttp()
                && (head.http().asksForEsi()
                        || (source.state().upstream().esi()
                                && !head.isLive()
                                && TEXT.matcher(MediaTypes.essence(head.contentType()))
                                        .matches()));
    }

    CompletableFuture<Output> read(Body body) {
        boolean whole = question.storable().test(head) || source.included() || isTemplate();
        int most = whole ? limit() : SHORT;
        if (request.method().equals("HEAD") || (body instanceof Bytes && !whole)) {
            return completedFuture(new Output.Streamed(head, body));
        } else if (!Status.allowsBody(head.status())
                || (head.isRedirect() && head.http().asksForEsi())) {
            return completedFuture(new Output.Whole(head, TextSlice.of(new byte[0]), false));
        } else if (body.length() > most) {
            return completedFuture(unfinished(body, true));
        } else if (body instanceof Bytes bytes) {
            return completedFuture(finished(bytes));
        } else if (head.isLive() && !whole) {
            return completedFuture(new Output.Streamed(head, body));
        } else if (whole && !source.included() && !isTemplate()) {
            return gather(body);
        }
        return ShortBodyReader.of(request.loop(), request.memory(), body, whole ? source.patience() : MOMENT, most)
                .thenApply(read -> whole && read.body() instanceof Bytes bytes
                        ? finished(bytes)
                        : unfinished(read.body(), read.opening().remaining() > most));
    }

    /**
     * Reads a body that is wanted whole only by the cache. After a moment the visitor is given it as it arrives, unless the visitor needs
     * a range of it, or would be shown a stale response if it broke off.
     */
    private CompletableFuture<Output> gather(Body body) {
        if (!SharedBody.hasRoomFor(body.length())) {
            return completedFuture(notKept(body, SharedBody.NotKept.NO_ROOM));
        }
        SharedBody shared = new SharedBody(request.loop(), request.ended(), body, limit(), source.patience());
        Body own = shared.start();
        CompletableFuture<Void> ready = shared.outcome().thenAccept(outcome -> {});
        if (source.takesUnfinished() && !question.hasStandIn()) {
            Subscription timer = request.loop().after(MOMENT, () -> ready.complete(null));
            ready.whenComplete((done, thrown) -> timer.close());
        }
        return ready.thenApply(done -> soFar(shared, own)).whenComplete((output, thrown) -> {
            if (!(output instanceof Output.Streamed)) {
                own.close();
            }
        });
    }

    private Output soFar(SharedBody shared, Body own) {
        if (!shared.outcome().isDone()) {
            return new Output.Streamed(head, own, shared);
        }
        SharedBody.Outcome outcome = shared.outcome().join();
        return outcome instanceof SharedBody.Complete complete
                ? new Output.Whole(head, TextSlice.of(complete.bytes()), false)
                : notKept(own, (SharedBody.NotKept) outcome);
    }

    /** A shortage of memory passes, so it must not cost the cache a stale response that may stand in. */
    private Output notKept(Body body, SharedBody.NotKept why) {
        if (why == SharedBody.NotKept.NO_ROOM && question.hasStandIn()) {
            throw new MemoryShortage();
        }
        return unfinished(body, why != SharedBody.NotKept.TOO_SLOW);
    }

    private int limit() {
        return source.fetcher().routes.runs.limits().get().fragment();
    }

    private Output finished(Bytes body) {
        byte[] bytes = body.toArray();
        requireUnencoded();
        Optional<Output> template = isTemplate() && head.status() != 206 && !head.isRedirect() && !head.isEncoded()
                ? Output.Html.ofEsi(head, bytes, HeadItems.NONE, source.target(), request.memory())
                : Optional.empty();
        return template.orElseGet(() -> new Output.Whole(head, TextSlice.of(bytes), false));
    }

    private void requireUnencoded() {
        if (head.http().asksForEsi() && head.isEncoded()) {
            throw new Failure(
                    502,
                    source.state().upstream().name()
                            + " asks for ESI in a body that it has encoded; have it send plain text, and set compress = true on the route");
        }
    }

    /**
     * Streams a body that is too large or too slow to be read whole, or throws a {@link Failure} if it was needed whole. A text other than
     * HTML is taken for a download, even if its route has {@code esi}.
     */
    private Output unfinished(Body body, boolean large) {
        Upstream upstream = source.state().upstream();
        if (source.included() || (isTemplate() && (head.isHtml() || head.http().asksForEsi()))) {
            throw large
                    ? new Failure(
                            502,
                            upstream.name() + " sent over " + limit()
                                    + " bytes for a page with ESI; raise limits.fragment")
                    : new Failure(
                            504,
                            upstream.name() + " did not finish its part of a page with ESI within "
                                    + Times.format(upstream.timeout()) + "; raise its timeout, or make it faster");
        } else if (!large && question.hasStandIn() && question.storable().test(head)) {
            throw new Failure(
                    504,
                    upstream.name() + " did not end its response within " + Times.format(upstream.timeout())
                            + "; raise its timeout, or make it faster");
        } else if (isTemplate()) {
            source.state()
                    .log()
                    .complainOnce(
                            "a text that is over limits.fragment, or is slow to end, is sent without a look for ESI tags");
        }
        return new Output.Streamed(head, body);
    }
}
