package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.porthole.KnownSalesLines;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.RunResult;
import dev.gangway.pgi.wire.Uncacheable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;

/**
 * Gets the output of a porthole that has never answered, and whose sales lines are therefore unknown. The first request for each URL
 * runs the porthole to learn them, and the others for that URL wait. Requests for other URLs do not, since they may be far quicker.
 */
record SalesDiscovery(PortholeFetch fetch) {
    /** A request waits no longer than this for another's run. The porthole may have no sales lines, and the wait is then in vain. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(3);

    CompletableFuture<FetchedOutput> start() {
        Request request = fetch.fetcher.page.request();
        List<Object> question = List.of(fetch.fragment.position(), request.path(), request.query());
        return fetch.chain.breaker().state().isAnyOpen() ? run() : known().discover(question, this::run, this::await);
    }

    private CompletableFuture<FetchedOutput> await(CompletableFuture<Void> other) {
        CompletableFuture<Boolean> gaveUp =
                fetch.loop().within(LONGEST_WAIT, other, TimeoutException::new).handle((done, late) -> late != null);
        return fetch.fetcher.runs().within(fetch.deadline, gaveUp).thenCompose(otherIsRunning -> {
            if (otherIsRunning || !known().isUndiscovered()) {
                fetch.restartTimeout();
            }
            return known().isUndiscovered() ? run() : fetch.bySalesLines();
        });
    }

    /** A run that is still in a queue when the lines become known is withdrawn, and its request asks the cache for a product instead. */
    private CompletableFuture<FetchedOutput> run() {
        TimedRun run = fetch.startWithWholeRequest(Optional.empty(), true);
        Subscription watch = known().onDiscovery(() -> CompletableFuture.runAsync(
                () -> {
                    if (run.isWaitingToBegin() && offersProduct()) {
                        run.fail(new Failure(Failure.Kind.WITHDRAWN, "its run was withdrawn from the queue"));
                    }
                },
                fetch.loop()));
        run.result().whenComplete((result, failure) -> watch.close());
        return fetch.awaitOwn(run.result().thenApply(this::passed))
                .thenApply(result -> new FetchedOutput(result.value(), result, null, false))
                .exceptionallyCompose(thrown -> wasQueuedInVain(run, Failure.from(thrown, 502)) && offersProduct()
                        ? askForProduct()
                        : failedFuture(thrown));
    }

    private CacheResult<Output> passed(RunResult result) {
        boolean learned = result.salesLines().filter(lines -> !lines.isEmpty()).isPresent();
        return CacheResult.passed(
                result.output(), learned ? Uncacheable.SALES_LINES_UNKNOWN.miss() : known().whyNone());
    }

    /** Besides being withdrawn, a run may get its turn just as the lines come, and then be refused or have too little time left. */
    private static boolean wasQueuedInVain(TimedRun run, Failure failure) {
        return run.isWaitingToBegin()
                ? failure.isRefusal()
                : failure.kind() == Failure.Kind.TIMED_OUT && run.hasWaited();
    }

    /** All the withdrawn runs must have left the queue first. Otherwise the product's run would be refused for their number. */
    private CompletableFuture<FetchedOutput> askForProduct() {
        return fetch.loop().resume(known().allWithdrawn()).thenCompose(empty -> {
            fetch.restartTimeout();
            return fetch.bySalesLines();
        });
    }

    private boolean offersProduct() {
        return fetch.salesPolicy().objection().isEmpty();
    }

    private KnownSalesLines known() {
        return fetch.chain.knownSales();
    }
}
