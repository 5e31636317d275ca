package dev.gangway.pgi.run;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What lives as long as one page, such as the processes of normal mode. Used on its loop. */
public final class PageScope {
    private final Map<Object, Object> kept = new HashMap<>(2);
    private final CompletableFuture<Void> ended;

    public PageScope(CompletableFuture<Void> ended) {
        this.ended = ended;
    }

    /** What {@code owner} keeps for this page, made on first use. */
    public <T> T keep(Object owner, Class<T> type, Supplier<T> make) {
        return type.cast(kept.computeIfAbsent(owner, same -> make.get()));
    }

    /** Runs {@code release} when the page has been sent, or at once if it has. */
    public void onEnd(Runnable release) {
        ended.thenRun(release);
    }
}
