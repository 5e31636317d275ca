package dev.gangway.pgi.cache;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gangway.api.io.Disk;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.policy.ProductKey;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SourceVersion;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheStoreTest {
    private static final Output OUTPUT =
            new Output.Html(OutputHead.PLAIN, Markup.plain(new byte[10_000]), HeadItems.NONE);
    private static final Disk AT_ONCE = new Disk() {
        @Override
        public <T> CompletableFuture<T> call(Callable<T> work) {
            try {
                return completedFuture(work.call());
            } catch (Exception e) {
                return failedFuture(e);
            }
        }
    };

    /** It ticks whenever it is read, as a real one does. */
    private final AtomicLong clock = new AtomicLong();

    @TempDir
    Path home;

    private CacheStore<Output> cache;

    @BeforeEach
    void makeCache() {
        cache = new CacheStore<>(100_000, clock::incrementAndGet, AT_ONCE, home);
    }

    private static ProductKey key(String query) {
        Key news = new Key("news");
        PageContext.Origin origin = new PageContext.Origin("http", false, "h", "h", "80");
        return new ProductKey(
                new SourceVersion(news, 1),
                0,
                new ProductRequest(Position.root(news), news, origin, Optional.empty(), query, List.of(), Map.of()),
                Optional.empty());
    }

    private static Lifetime lifetime(String terms) throws SyntaxError {
        return SalesLine.parse("p; " + terms).lifetime();
    }

    private PendingFetch<Output> lead(ProductKey key, String terms) throws SyntaxError {
        PendingFetch<Output> fetch = new PendingFetch<>(cache, key);
        assertThat(fetch.leadOrJoin(lifetime(terms).tags())).isEmpty();
        return fetch;
    }

    private boolean put(ProductKey key, String terms, long begun) throws SyntaxError {
        Lifetime lifetime = lifetime(terms);
        return cache.put(
                        key, OUTPUT, lifetime, cache.signalsOf(lifetime.files()).join(), begun)
                != null;
    }

    private void store(ProductKey key, String terms) throws SyntaxError {
        assertThat(put(key, terms, cache.now())).isTrue();
    }

    private String after(int seconds) {
        long now = clock.addAndGet(Duration.ofSeconds(seconds).toNanos());
        CacheEntry<Output> found = cache.find(key(""), now);
        return found == null ? "gone" : found.overdue(now) < 0 ? "fresh" : "stale";
    }

    @Test
    void ageThenStaleness() throws SyntaxError {
        store(key(""), "last-checked=10; x-stale=10");
        assertThat(List.of(after(9), after(2), after(8), after(2))).containsExactly("fresh", "stale", "stale", "gone");
    }

    @Test
    void useKeepsItUntilTheFirstLifetimeRunsOut() throws SyntaxError {
        store(key(""), "not-used-for=10; last-checked=25");
        assertThat(List.of(after(9), after(9), after(9))).containsExactly("fresh", "fresh", "gone");
        store(key(""), "not-used-for=10; last-checked=25; x-stale=1h");
        assertThat(after(11)).isEqualTo("gone");
    }

    @Test
    void aFileThatAppearsOrChangesEndsIt() throws Exception {
        for (String content : List.of("new", "longer")) {
            String terms = "check-file=news.txt; x-stale=1h";
            await().atMost(Duration.ofMinutes(1)).until(() -> put(key(""), terms, cache.now()));
            cache.tidy();
            assertThat(after(1000)).isEqualTo("fresh");
            Files.writeString(home.resolve("news.txt"), content);
            cache.tidy();
            assertThat(after(0)).isEqualTo("gone");
        }
    }

    @Test
    void aFileThatGoesDuringTheFirstRunCountsAsChanged() throws Exception {
        Files.writeString(home.resolve("news.txt"), "old");
        long begun = cache.now();
        Files.delete(home.resolve("news.txt"));
        clock.addAndGet(Duration.ofMinutes(10).toNanos());
        assertThat(put(key(""), "check-file=news.txt", begun)).isFalse();
    }

    @Test
    void eachKindOfPurgeDropsItAndNoOtherDoes() throws SyntaxError {
        for (Purge purge : List.of(new Purge.Tag(new Key("b")), new Purge.Porthole(new Key("news")), new Purge.All())) {
            store(key(""), "last-checked=1h; x-tag=a,b; x-stale=1h");
            cache.purge(new Purge.Tag(new Key("c")));
            cache.purge(new Purge.Porthole(new Key("other")));
            assertThat(after(0)).isEqualTo("fresh");
            cache.purge(purge);
            assertThat(after(0)).isEqualTo("gone");
            assertThat(cache.status(0).bytes()).isZero();
        }
    }

    @Test
    void missesShareOneRun() throws SyntaxError {
        PendingFetch<Output> first = lead(key(""), "last-checked=1");
        assertThat(new PendingFetch<>(cache, key("")).leadOrJoin(Set.of())).containsSame(first);
        assertThat(first.ended()).isNotDone();
        first.end(Optional.empty());
        lead(key(""), "last-checked=1");
    }

    @Test
    void aRunThatIsPurgedIsNeitherStoredNorJoined() throws SyntaxError {
        String terms = "last-checked=1h; x-tag=a";
        long begun = cache.now();
        lead(key(""), terms);
        cache.purge(new Purge.Tag(new Key("a")));
        lead(key(""), terms);
        assertThat(put(key(""), terms, begun)).isFalse();
        assertThat(after(0)).isEqualTo("gone");
    }

    @Test
    void aTagThatTheRunNamesOnlyAtItsEndCountsToo() throws SyntaxError {
        long begun = cache.now();
        cache.purge(new Purge.Tag(new Key("late")));
        assertThat(put(key(""), "last-checked=1h; x-tag=late", begun)).isFalse();
    }

    @Test
    void itEvictsOnlyPastItsSize() throws SyntaxError {
        for (int i = 0; i < 8; i++) {
            store(key("n=" + i), "last-checked=1h");
        }
        assertThat(cache.status(0).count()).isEqualTo(8);
        for (int i = 8; i < 100; i++) {
            store(key("n=" + i), "last-checked=1h");
        }
        assertThat(cache.status(0).bytes()).isBetween(80_000L, 100_000L);
    }

    /** Fills a large cache, in which each entry has a tag of its own. */
    private void fill(int entries) throws SyntaxError {
        cache.resize(100_000_000);
        for (int i = 0; i < entries; i++) {
            store(key("n=" + i), "last-checked=1h; x-tag=t" + i);
        }
    }

    @Test
    void aLargeCacheIsSweptOnlyWhenPurgesHaveEndedEnoughOrInHalfAMinute() throws SyntaxError {
        fill(2_600);
        cache.purge(new Purge.Tag(new Key("t0")));
        cache.purge(Purge.Prefix.of("", "/news"));
        for (int i = 0; i < 1_000; i++) {
            cache.purge(Purge.Url.of("h", "/posted-to"));
        }
        cache.tidy();
        assertThat(cache.find(key("n=0"), cache.now())).isNull();
        assertThat(cache.status(0).count()).isEqualTo(2_600);

        clock.addAndGet(Duration.ofSeconds(31).toNanos());
        cache.tidy();
        assertThat(cache.status(0).count()).isEqualTo(2_599);

        for (int i = 1; i <= 100; i++) {
            cache.purge(new Purge.Tag(new Key("t" + i)));
        }
        cache.tidy();
        assertThat(cache.status(0).count()).isEqualTo(2_499);
        cache.resize(0);
    }

    @Test
    void noSignalOutlastsItsEntriesAndFetches() throws SyntaxError {
        fill(300);
        store(key("n=1"), "last-checked=1h; x-tag=other");
        PendingFetch<Output> leader = lead(key(""), "last-checked=1h; x-tag=a");
        assertThat(new PendingFetch<>(cache, key("")).leadOrJoin(Set.of(new Key("b"))))
                .containsSame(leader);
        leader.end(Optional.empty());
        assertThat(cache.signalCount()).isEqualTo(302);

        cache.resize(0);
        store(key("too-large"), "last-checked=1h; x-tag=c");
        assertThat(cache.signalCount()).isZero();
    }

    @Test
    void anEntryThatWasEvictedWhileARequestHeldItStillNoticesAPurge() throws SyntaxError {
        store(key(""), "last-checked=1h; x-tag=a");
        CacheEntry<Output> found = requireNonNull(cache.find(key(""), cache.now()));
        cache.resize(0);
        assertThat(cache.isInvalidated(found)).isFalse();
        cache.purge(new Purge.Tag(new Key("a")));
        assertThat(cache.isInvalidated(found)).isTrue();
    }
}
