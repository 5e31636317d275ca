package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.site.Route;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.http.HttpReply;
import dev.gangway.pgi.http.HttpResult;
import dev.gangway.pgi.http.RouteClient;
import dev.gangway.pgi.http.RouteState;
import dev.gangway.pgi.run.Output;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Answers the routes that have an upstream: with a response as it came, or with the page that its ESI describes. */
public record RouteAssembler(PageAssembler pages) {
    /** What the logs may ask of a request. */
    private static final class Notes implements RequestNotes.Source {
        private final Route route;
        private Map<Trace.Verdict, Integer> verdicts = Map.of();

        Notes(Route route) {
            this.route = route;
        }

        @Override
        public String awaited() {
            return route.description().upstream().orElseThrow().name();
        }

        @Override
        public Map<Trace.Verdict, Integer> verdicts() {
            return verdicts;
        }
    }

    public CompletableFuture<Response> serve(Request request, Route route) {
        return answer(request, route, false).thenApply(Trace.Page::response);
    }

    public CompletableFuture<Trace.Page> trace(Request request, Route route) {
        return answer(request, route, true);
    }

    private CompletableFuture<Trace.Page> answer(Request request, Route route, boolean traced) {
        RouteState state = pages.routes().states().of(route);
        Notes notes = new Notes(route);
        request.notes().from(notes);
        long begun = traced ? request.loop().nanoTime() : 0;
        return pages.visitor(request, traced).thenCompose(visitor -> {
            RouteClient client = new RouteClient(pages.routes(), request, visitor);
            return client.forRequest(route, state).thenCompose(result -> {
                notes.verdicts = Map.of(result.verdict(), 1);
                if (!(result.output() instanceof Output.Html)) {
                    return completedFuture(new Trace.Page(
                            HttpReply.of(request, result),
                            traced ? List.of(trace(state, result, request.loop().nanoTime() - begun)) : List.of()));
                }
                return new PageAssembly(
                                pages, Map.of(), PageRequest.ofEsi(request, route, state.key()), visitor, traced)
                        .begin(FetchedOutput.of(result), state, client, begun)
                        .thenApply(page -> page.finish(whole -> withCacheStatus(whole, result, traced)));
            });
        });
    }

    private static Trace.Page withCacheStatus(PageAssembly page, HttpResult template, boolean traced) {
        Response response = page.response();
        return new Trace.Page(
                response.withHeaders(response.headers().with("Cache-Status", template.cacheStatus())),
                traced ? page.trace() : List.of());
    }

    private static Trace trace(RouteState state, HttpResult result, long nanos) {
        String name = state.key().text();
        return new Trace(
                name,
                name,
                state.kind(),
                Duration.ZERO,
                Duration.ofNanos(nanos),
                result.verdict(),
                result.detail(),
                List.of(),
                List.of());
    }
}
