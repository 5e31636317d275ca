package dev.gangway.pgi.porthole;

import dev.gangway.api.io.Subscription;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PortholeLog;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** The sales lines that a porthole is known to offer: those of its settings, or else the last that it sent. */
public final class KnownSalesLines {
    private final PortholeLog log;
    private final boolean fixed;
    private volatile Known known = new Known(List.of(), SalesLines.NONE, Optional.empty());

    /** Whether no response has yet shown what lines it has, if any. */
    private volatile boolean undiscovered;

    /** The runs under way that will show that, by what they were asked. */
    private final Map<Object, CompletableFuture<Void>> discoveries = new ConcurrentHashMap<>();

    private final Set<Runnable> observers = ConcurrentHashMap.newKeySet();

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

    /**
     * The end of the run under way that asks the same {@code question}. If there is none, the caller is to make it, and
     * complete {@code mine} when it has ended.
     */
    public Optional<CompletableFuture<Void>> joinDiscovery(Object question, CompletableFuture<Void> mine) {
        CompletableFuture<Void> ended = new CompletableFuture<>();
        CompletableFuture<Void> earlier = discoveries.putIfAbsent(question, ended);
        if (earlier == null) {
            mine.thenRun(() -> {
                discoveries.remove(question);
                ended.complete(null);
            });
        }
        return Optional.ofNullable(earlier);
    }

    /** Calls {@code observer}, on any thread, when the first response comes. */
    public Subscription onDiscovery(Runnable observer) {
        observers.add(observer);
        return () -> observers.remove(observer);
    }

    public SalesLines salesLines() {
        return known.salesLines();
    }

    /** What is wrong with the last lines, if they did not parse. */
    public Optional<String> mistake() {
        return known.mistake();
    }

    /** Takes the lines of a response. Returns those that it stands under: its own, or else those that it was run with. */
    public SalesLines learn(OutputHead head, SalesLines runWith) {
        List<String> texts = head.headers().all("sales-line");
        SalesLines lines = fixed || texts.isEmpty() ? runWith : replace(texts);
        if (undiscovered) {
            undiscovered = false;
            observers.forEach(Runnable::run);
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
