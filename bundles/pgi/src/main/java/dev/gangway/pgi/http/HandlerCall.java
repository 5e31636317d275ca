package dev.gangway.pgi.http;

import dev.gangway.api.io.Futures;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import dev.gangway.internal.web.SessionCookie;
import dev.gangway.pgi.load.CircuitBreaker;
import dev.gangway.pgi.load.InputHash;
import dev.gangway.pgi.policy.HttpSource;
import dev.gangway.pgi.run.IncludedRequest;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.wire.HttpHead;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * One call to a route's handler, guarded by the route's circuit breaker and charged to the memory budget. A call that is made for the
 * cache may outlast the request of the visitor who caused it.
 */
final class HandlerCall {

    private final UrlRequest source;
    private final UpstreamState state;
    private final UpstreamRoutes routes;
    private final Request page;
    private final HttpSource.Purpose purpose;
    private final HttpSource.Question question;

    /** This completes when the response has been read, or is no longer wanted. */
    private final CompletableFuture<Void> over = new CompletableFuture<>();

    private final CompletableFuture<Output> output = new CompletableFuture<>();
    private final MemoryAccount memory;

    /** Whether the response has been handed on while its body is still being gathered for the cache. */
    private boolean shared;

    HandlerCall(UrlRequest source, HttpSource.Question question) {
        this.source = source;
        this.state = source.state();
        this.routes = source.fetcher().routes;
        this.page = source.fetcher().request();
        this.purpose = question.purpose();
        this.question = question;
        this.memory = MemoryBudget.HEAP.open(MemoryUse.FRAGMENT, page.loop(), () -> stop(new MemoryShortage()));
        over.thenRun(memory::close);
    }

    CompletableFuture<Output> start() {
        if (purpose == HttpSource.Purpose.AS_SENT || purpose == HttpSource.Purpose.OWN) {
            endWithVisitor();
        }
        page.loop().when(Futures.attempt(this::call), this::deliver, this::stop);
        return output;
    }

    private CompletableFuture<Output> call() {
        if (output.isDone()) {
            return output;
        }
        Request request = request();
        memory.charge(2 * Request.footprint(request.variables()));
        CircuitBreaker.Permit permit = acquire(request);
        long begun = page.loop().nanoTime();
        output.whenComplete((made, thrown) -> {
            permit.end(CircuitBreaker.Outcome.of(thrown));
            state.log().ran(page.loop().nanoTime() - begun, thrown == null);
            if (thrown != null && !page.ended().isDone()) {
                logFailure(thrown);
            }
        });
        return page.loop().resume(source.handler().handle(request)).thenCompose(response -> read(request, response));
    }

    /**
     * Asks the circuit breaker for leave to call. One slow page must not shut the rest of an application. So a URL that has not timed out
     * itself is refused only if a stale response can be shown instead.
     */
    private CircuitBreaker.Permit acquire(Request request) {
        try {
            return state.breaker()
                    .acquire(
                            new InputHash()
                                    .add(request.method())
                                    .add(request.host())
                                    .add(source.target())
                                    .add(request.variable("HTTP_COOKIE"))
                                    .value(),
                            question.hasStandIn());
        } catch (Failure refusal) {
            throw refusal.about(state.name());
        }
    }

    private Request request() {
        Request asked = source.included() ? IncludedRequest.of(page, source.target(), over, memory) : page;
        Map<String, String> variables = new HashMap<>(asked.variables());
        variables.compute("HTTP_COOKIE", (name, sent) -> source.variable(name));
        variables.compute("PGI_PREFERONS", (name, sent) -> source.preferons());
        variables.remove("HTTP_ACCEPT_ENCODING");
        if (state.upstream().stores()) {
            source.fetcher().origin.spellIn(variables);
        }
        if (state.speaksHttp()) {
            variables.put("HTTP_SURROGATE_CAPABILITY", HttpHead.CAPABILITY);
        }
        if (purpose != HttpSource.Purpose.AS_SENT) {
            Validators.CONDITIONS.forEach(variables::remove);
            variables.putAll(question.conditions());
            variables.put("REQUEST_METHOD", "GET");
        }
        Request request = new Request(
                asked.path(),
                variables,
                asked.body(),
                page.loop(),
                over,
                memory,
                asked.stderr(),
                page.notes().forPart(),
                asked.repeatedIn(variables));
        if (source.included()) {
            routes.ancestry.include(page, request);
        } else {
            routes.ancestry.replace(page, request);
        }
        return request;
    }

    private CompletableFuture<Output> read(Request request, Response response) {
        over.thenRun(response.body()::close);
        OutputHead head = OutputHead.ofHttp(
                response.status(),
                response.reason(),
                withoutSessionCookie(response.headers()),
                false,
                page.loop().nanoTime());
        head.http().outdated(request.method(), request.host(), source.target()).forEach(routes.runs.purges());
        ResponseReader reading = new ResponseReader(source, question, request, head);
        if (purpose == HttpSource.Purpose.AS_SENT && reading.isPartOfTemplate()) {
            over.complete(null);
            return new HandlerCall(
                            source,
                            new HttpSource.Question(HttpSource.Purpose.OWN, Map.of(), question.storable(), false))
                    .start();
        }
        return reading.read(response.body());
    }

    private Headers withoutSessionCookie(Headers headers) {
        List<String> cookies = headers.all("Set-Cookie");
        if (cookies.isEmpty()
                || !state.upstream().getsPreferons()
                || cookies.stream().noneMatch(SessionCookie::is)) {
            return headers;
        }
        state.log().complainOnce("it set the session's own cookie, which was dropped; use another name");
        Headers others = new Headers(headers.list().stream()
                .filter(header -> !header.is("Set-Cookie") || !SessionCookie.is(header.value()))
                .toList());
        // The response was made for one visitor, so it must not be stored even without that cookie.
        // Surrogate-Control would overrule private, and cannot be removed, since it may ask for ESI.
        Headers marked = others.with("Cache-Control", "private");
        return others.first("Surrogate-Control").isPresent() ? marked.with("Surrogate-Control", "no-store") : marked;
    }

    private void deliver(Output made) {
        if (!output.complete(made)) {
            made.discard();
        }
        if (made instanceof Output.Streamed) {
            page.ended().thenRun(made::discard);
        }
        if (made instanceof Output.Streamed streamed && streamed.shared() != null) {
            // The shared body ends this call, which goes on for the cache and for other visitors if this one leaves.
            shared = true;
            page.loop().when(streamed.shared().outcome(), outcome -> {}, this::logFailure);
        } else if (!(made instanceof Output.Streamed) || purpose == HttpSource.Purpose.RENEWAL) {
            over.complete(null);
        } else if (purpose == HttpSource.Purpose.SHARED) {
            endWithVisitor();
        }
    }

    private void endWithVisitor() {
        page.ended().thenRun(() -> {
            if (!output.isDone()) {
                output.completeExceptionally(new Failure(Failure.Kind.ABANDONED, "the visitor has gone"));
            }
            if (!shared) {
                over.complete(null);
            }
        });
    }

    private void logFailure(Throwable thrown) {
        state.log().failed(Failure.from(thrown, 502).getMessage());
    }

    private void stop(Throwable why) {
        output.completeExceptionally(why);
        over.complete(null);
    }
}
