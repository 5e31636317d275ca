package dev.gangway.pgi.porthole;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.SyntaxError;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The sales lines that a porthole is known to offer: those in its settings, or else those in the latest response that
 * had any.
 */
public final class KnownSalesLines {
    private final SourceLog log;
    private final boolean fixed;
    private volatile Known known = new Known(List.of(), SalesLines.NONE, Optional.empty());

    /** True until the porthole's first response shows whether it has sales lines. */
    private volatile boolean undiscovered;

    /** The end of each run that is under way while the lines are unknown, by a key that stands for the run's input. */
    private final Map<Object, CompletableFuture<Void>> discoveries = new ConcurrentHashMap<>();

    /**
     * Callbacks for when the lines become known. Each takes one run out of its queue if the cache can now answer in its
     * place.
     */
    private final Set<Supplier<CompletableFuture<Void>>> withdrawals = ConcurrentHashMap.newKeySet();

    private final CompletableFuture<Void> withdrawn = new CompletableFuture<>();

    /**
     * The parsed lines with their original text, which is kept so that unchanged lines are not parsed or logged again.
     */
    private record Known(List<String> texts, SalesLines salesLines, Optional<String> mistake) {}

    KnownSalesLines(Porthole porthole) {
        this.log = porthole.log();
        this.fixed = !porthole.settings().sales().isEmpty();
        if (fixed) {
            replace(porthole.settings().sales());
        } else if (porthole.definition().source() instanceof PortholeDefinition.Service service) {
            replace(service.sales());
        }
        undiscovered = known.texts().isEmpty();
    }

    public boolean isUndiscovered() {
        return undiscovered;
    }

    /**
     * Calls {@code run}, unless a run with an equal {@code question} is already under way. In that case it calls {@code
     * await} with a future that completes when that run ends.
     */
    public <T> CompletableFuture<T> discover(
            Object question,
            Supplier<CompletableFuture<T>> run,
            Function<CompletableFuture<Void>, CompletableFuture<T>> await) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        CompletableFuture<Void> earlier = discoveries.putIfAbsent(question, ended);
        return earlier != null
                ? await.apply(earlier)
                : Futures.attempt(run).whenComplete((result, failure) -> {
                    discoveries.remove(question);
                    ended.complete(null);
                });
    }

    /**
     * Registers {@code withdrawal} to be called, on any thread, when the porthole's first response arrives. The future
     * that it returns must complete once its run has left the queue, or has been left there.
     */
    public Subscription onDiscovery(Supplier<CompletableFuture<Void>> withdrawal) {
        withdrawals.add(withdrawal);
        return () -> withdrawals.remove(withdrawal);
    }

    /**
     * Returns a future that completes, on any thread, once the first response has arrived and every withdrawal has
     * finished.
     */
    public CompletableFuture<Void> allWithdrawn() {
        return withdrawn;
    }

    public SalesLines salesLines() {
        return known.salesLines();
    }

    /** Returns why the porthole has no sales lines: it has sent none, or the last ones did not parse. */
    public Miss whyNone() {
        return known.mistake().map(Uncacheable.BAD_SALES_LINE::miss).orElseGet(Uncacheable.NO_SALES_LINE::miss);
    }

    /**
     * Adopts the sales lines in the head of a response, and returns them. The result is empty if the response has none,
     * or if the settings overrule them.
     */
    public Optional<SalesLines> learn(OutputHead head) {
        List<String> texts = head.headers().all("sales-line");
        Optional<SalesLines> lines = fixed || texts.isEmpty() ? Optional.empty() : Optional.of(replace(texts));
        if (undiscovered) {
            undiscovered = false;
            CompletableFuture.allOf(withdrawals.stream().map(Supplier::get).toArray(CompletableFuture[]::new))
                    .whenComplete((done, failure) -> withdrawn.complete(null));
        }
        return lines;
    }

    private SalesLines replace(List<String> texts) {
        Known now = known;
        if (!texts.equals(now.texts())) {
            now = read(texts);
            known = now;
        }
        return now.salesLines();
    }

    private Known read(List<String> texts) {
        try {
            return new Known(texts, SalesLines.parse(texts), Optional.empty());
        } catch (SyntaxError e) {
            String mistake = "bad sales line at " + e.getMessage();
            log.complain(mistake + "; the porthole is not cached until that is corrected");
            return new Known(texts, SalesLines.NONE, Optional.of(mistake));
        }
    }
}
