package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.status.CacheMiss;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.http.HttpReply;
import dev.gangway.pgi.http.UpstreamState;
import dev.gangway.pgi.http.UrlFetcher;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.settings.EsiErrors;
import dev.gangway.pgi.wire.Freshness;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The engine's step on the way to a route that has an upstream. It gets the response through the cache from {@code next}. If that
 * response has ESI tags, the step assembles the page that they describe, and otherwise it passes the response on.
 */
public record EsiStep(PageServices services, UpstreamState state, EsiErrors errors, Handler next) implements Handler {
    /** What the logs may ask about a request whose response has no ESI. */
    private record Notes(String awaited, Trace.Verdict verdict, List<CacheMiss> misses) implements RequestNotes.Source {
        @Override
        public Map<Trace.Verdict, Integer> verdicts() {
            return Map.of(verdict, 1);
        }

        @Override
        public int hits() {
            return misses.isEmpty() ? 1 : 0;
        }
    }

    @Override
    public CompletableFuture<Response> handle(Request request) {
        request.notes().from(state::name);
        long begun = request.notes().isTraced() ? request.loop().nanoTime() : 0;
        return services.visitors().load(request).thenCompose(visitor -> {
            UrlFetcher urls = new UrlFetcher(services.routes(), request, visitor);
            return urls.fetchOwn(state, next)
                    .thenCompose(result -> result.value() instanceof Output.Html
                            ? PageAssembly.ofEsi(services, urls, state, errors, result, begun)
                                    .thenApply(page -> page.withHeaders(
                                            page.headers().with("Cache-Status", HttpReply.cacheStatus(result))))
                            : completedFuture(
                                    audience(request, result, visitor).restrict(passOn(request, result, begun))));
        });
    }

    private Audience audience(Request request, CacheResult<Output> result, VisitorSession visitor) {
        if (Audience.isEveryone(visitor)) {
            return Audience.EVERYONE;
        }
        Freshness said = result.value().head().freshness(request.loop().nanoTime());
        return Audience.of(
                visitor, said, said.explicitlyShared(), state.upstream().getsPreferons());
    }

    private Response passOn(Request request, CacheResult<Output> result, long begun) {
        List<CacheMiss> misses = result.isHit() ? List.of() : List.of(result.asMissOf(state.name()));
        request.notes().from(new Notes(state.name(), result.verdict(), misses));
        if (request.notes().isTraced()) {
            String name = state.key().text();
            Duration time = Duration.ofNanos(request.loop().nanoTime() - begun);
            String why = result.isHit() ? CacheTerms.ofResponse(result) : result.explanation();
            Trace trace = new Trace(
                    name, name, state.kind(), Duration.ZERO, time, result.verdict(), why, List.of(), List.of());
            request.notes().addTrace(List.of(trace));
        }
        return HttpReply.of(request, result);
    }
}
