package dev.gangway.gopher.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.gopher.hole.Hole;
import dev.gangway.gopher.hole.LookupResult;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.internal.memory.MemoryBudget;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * What selectors were found to lead to in the last half second. A menu depends on every file in its folder, so there is
 * no cheap proof that it is still right; a short life is simpler, and as good under load. Requests that come during a
 * lookup share it.
 */
final class LookupCache {
    private static final Duration LIFE = Duration.ofMillis(500);
    private static final long MOST_BYTES = MemoryBudget.HEAP.fixedShare(32 << 20);

    /** About what an entry takes beside its text. */
    private static final int OVERHEAD = 400;

    private final SiteServices services;
    private final MemoryAccount memory = MemoryBudget.HEAP.openUncut();
    private final AsyncCache<Wanted, LookupResult> recent = Caffeine.newBuilder()
            .executor(Runnable::run)
            .expireAfterWrite(LIFE)
            .maximumWeight(MOST_BYTES)
            .weigher(LookupCache::weigh)
            .buildAsync();

    private record Wanted(GopherSettings settings, String selector) {}

    LookupCache(SiteServices services) {
        this.services = services;
        memory.charge(MOST_BYTES);
    }

    void close() {
        recent.synchronous().invalidateAll();
        memory.close();
    }

    CompletableFuture<LookupResult> find(GopherRequest request) {
        return request.loop().resume(find(request, request.selector()));
    }

    private CompletableFuture<LookupResult> find(GopherRequest request, String selector) {
        return recent.get(
                        new Wanted(GopherSettings.of(request.settings()), selector),
                        (key, executor) -> lookUp(request, selector))
                .thenCompose(found -> found.target() instanceof Target.Alias alias
                        ? find(request, alias.selector())
                        : completedFuture(found));
    }

    /** A failure is kept like any other outcome, so a broken map is not read again for each request. */
    private CompletableFuture<LookupResult> lookUp(GopherRequest request, String selector) {
        return services.disk()
                .call(() -> Hole.open(services.site(), request.settings(), request.id())
                        .find(selector))
                .exceptionally(failure -> LookupResult.of(new Target.Refused(RefusedRequest.from(failure))));
    }

    private static int weigh(Wanted key, LookupResult found) {
        long bytes = OVERHEAD + 2L * key.selector().length();
        if (found.target() instanceof Target.SmallFile small) {
            bytes += small.bytes().remaining();
        } else if (found.target() instanceof Target.StaticMenu ready) {
            bytes += ready.menu().footprint();
        }
        return (int) Math.min(bytes, Integer.MAX_VALUE);
    }
}
