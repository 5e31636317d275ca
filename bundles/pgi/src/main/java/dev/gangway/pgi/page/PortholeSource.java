package dev.gangway.pgi.page;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Validators;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.http.HttpFetch;
import dev.gangway.pgi.http.HttpKey;
import dev.gangway.pgi.http.HttpResult;
import dev.gangway.pgi.http.HttpSource;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.Position;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A porthole that speaks HTTP and has no sales line, as the source of one fragment. It sees the whole request. */
record PortholeSource(FragmentFetcher fetcher, PipeChain chain, Fragment fragment, Deadline deadline, boolean addressed)
        implements HttpSource {

    CompletableFuture<FetchedOutput> fetch() {
        Position position = fragment.position();
        HttpKey url = new HttpKey(
                chain.version(),
                position.isRoot() ? 1 : position.isMain() ? 2 : 3,
                fetcher.context().origin(),
                environment(fetcher.context().variables())
                        .target(chain.cacheableUrl().orElseThrow()),
                HttpKey.hints(fetcher.context().variables()));
        return new HttpFetch(fetcher.assembler().cache(), fetcher.assembler().uncacheable(), this, url)
                .get()
                .thenCompose(result -> fetcher.changes().apply(FetchedOutput.of(result), fragment, chain.log()));
    }

    @Override
    public @Nullable String variable(String name) {
        PageContext context = fetcher.context();
        if (name.equals("PGI_PREFERONS")) {
            return RunEnvironment.spell(context.preferons());
        }
        return addressed && Validators.CONDITIONS.contains(name)
                ? fetcher.page().request().variables().get(name)
                : context.variables().get(name);
    }

    @Override
    public CompletableFuture<Output> ask(Question question) {
        PageContext context = fetcher.context();
        Map<String, String> variables = addressed && question.purpose() == Purpose.AS_SENT
                ? fetcher.page().forAddressee(context)
                : new HashMap<>(context.variables());
        variables.putAll(question.conditions());
        context.origin().spellIn(variables);
        boolean renews = question.purpose() == Purpose.RENEWAL;
        return fetcher.runs()
                .start(
                        chain,
                        fragment,
                        environment(variables),
                        Bytes.empty(),
                        renews ? PageRuns.Purpose.RENEWAL : PageRuns.Purpose.ORDINARY,
                        renews ? new Deadline(fetcher.loop(), chain.timeout()) : deadline,
                        question.storable())
                .result()
                .thenApply(result -> {
                    chain.knownSales().learn(result.output().head(), SalesLines.NONE);
                    return result.output();
                });
    }

    private RunEnvironment environment(Map<String, String> variables) {
        return new RunEnvironment(
                variables, fragment.position(), fetcher.context().preferons(), Optional.empty(), true, false);
    }

    @Override
    public CompletableFuture<HttpResult> awaitOwn(CompletableFuture<HttpResult> result) {
        return fetcher.runs().await(deadline, result, HttpResult::output);
    }

    @Override
    public CompletableFuture<Void> awaitOther(ProductCache.Share share) {
        return fetcher.runs().within(deadline, share.outcome()).thenRun(() -> {
            if (share.failure().get().isEmpty()) {
                deadline.restart();
            }
        });
    }

    @Override
    public long now() {
        return fetcher.loop().nanoTime();
    }

    @Override
    public boolean instructs() {
        return true;
    }

    @Override
    public void reportHidden(Failure failure) {
        ProductRun.reportHidden(failure, chain, fragment, fetcher.page().request());
    }
}
