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

/** The sales lines that a porthole is known to offer: those of its settings, or else the last that it sent. */
public final class KnownSalesLines {
    private final SourceLog log;
    private final boolean fixed;
    private volatile Known known = new Known(List.of(), SalesLines.NONE, Optional.empty());

    /** Whether no response has yet shown what lines it has, if any. */
    private volatile boolean undiscovered;

    /** The runs under way that will show that, by what they were asked. */
    private final Map<Object, CompletableFuture<Void>> discoveries = new ConcurrentHashMap<>();

    /** Each takes one run out of its queue, if that run is no longer needed once the lines are known. */
    private final Set<Supplier<CompletableFuture<Void>>> withdrawals = ConcurrentHashMap.newKeySet();

    private final CompletableFuture<Void> withdrawn = new CompletableFuture<>();

    /** The lines as they came, so that the same ones are neither parsed nor complained of again. */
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

    /** Calls {@code run}, unless a run for the same {@code question} is under way. In that case it gives that run's end to {@code await}. */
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

    /** Calls {@code withdrawal}, on any thread, when the first response comes. Its future tells when its run has left the queue. */
    public Subscription onDiscovery(Supplier<CompletableFuture<Void>> withdrawal) {
        withdrawals.add(withdrawal);
        return () -> withdrawals.remove(withdrawal);
    }

    /** Completes, on any thread, when the first response has come and every withdrawal has been carried out. */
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

    /** Takes up the sales lines in the head of a response, and returns them, unless it has none or the settings overrule them. */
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
            log.complain(mistake + "; nothing of it is cached");
            return new Known(texts, SalesLines.NONE, Optional.of(mistake));
        }
    }
}
