package dev.gangway.pgi.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.gangway.api.io.Disk;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.memory.Evictable;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.Lifetime;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The products, bounded in bytes, and the runs under way that will become products. Any thread may use it. */
public final class ProductCache implements Evictable {
    private static final Duration SWEEPS_APART = Duration.ofSeconds(30);

    private final LongSupplier clock;
    private final Disk disk;
    private final Path home;
    private final InvalidationSignals signals;
    private final Cache<CacheKey, Product> products;
    private final Map<CacheKey, PendingProduct> pendingProducts = new ConcurrentHashMap<>();
    private final LongAdder evictions = new LongAdder();
    private final LongAdder weight = new LongAdder();
    private final LongAdder hits = new LongAdder();
    private final LongAdder misses = new LongAdder();
    private final AtomicBoolean purged = new AtomicBoolean();
    private volatile long swept;

    /** A product that has not ended. {@code overdue} is for how many nanoseconds it has been stale, or is negative. */
    public record Found(Output output, long overdue) {
        public boolean fresh() {
            return overdue < 0;
        }
    }

    /**
     * A part in the making of a product.
     *
     * @param lead present if the caller is to make it, and must then end it
     * @param outcome the output, if it was stored
     * @param failure once there is an outcome, why the run made no output at all
     */
    public record Share(
            Optional<PendingProduct> lead,
            CompletableFuture<Optional<Output>> outcome,
            Supplier<Optional<Failure>> failure) {}

    /** {@code clock} is in nanoseconds, and the files of {@code check-file} are relative to {@code home}. */
    public ProductCache(long bytes, LongSupplier clock, Disk disk, Path home) {
        this.clock = clock;
        this.disk = disk;
        this.home = home;
        this.signals = new InvalidationSignals(clock);
        this.swept = clock.getAsLong();
        this.products = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .weigher((CacheKey key, Product product) -> product.weight())
                .removalListener(this::onRemoval)
                .executor(Runnable::run)
                .build();
    }

    public @Nullable Found find(CacheKey key) {
        Found found = peek(key);
        count(found != null);
        return found;
    }

    /** Counts a hit or a miss, for one who has used {@link #peek}. */
    public void count(boolean hit) {
        (hit ? hits : misses).increment();
    }

    /** Begins a run that nobody else waits for, and whose output may be stored all the same. It takes no signal until then. */
    public PendingProduct begin(CacheKey key) {
        return new PendingProduct(key, List.of());
    }

    /** Joins the run that is making a product, or begins one if none would still do. */
    public Share share(CacheKey key, Lifetime lifetime) {
        PendingProduct mine = new PendingProduct(key, purgeSignals(key, lifetime));
        PendingProduct pending =
                pendingProducts.merge(key, mine, (earlier, later) -> earlier.isOverruled() ? later : earlier);
        if (pending == mine) {
            Found justStored = peek(key);
            if (justStored == null || !justStored.fresh()) {
                return new Share(Optional.of(mine), mine.outcome, () -> mine.failure);
            }
            mine.end(Optional.of(justStored.output()));
        }
        return new Share(Optional.empty(), pending.outcome, () -> pending.failure);
    }

    public void purge(Purge purge) {
        if (signals.fire(purge)) {
            purged.set(true);
        }
    }

    @Override
    public long bytes() {
        return weight.sum();
    }

    @Override
    public void evict(long bytes) {
        Policy.Eviction<CacheKey, Product> policy = products.policy().eviction().orElseThrow();
        // Those that weigh no more than is wanted, or else the one coldest.
        Map<CacheKey, Product> coldest = policy.coldestWeighted(bytes);
        (coldest.isEmpty() ? policy.coldest(1) : coldest).forEach((key, product) -> {
            if (products.asMap().remove(key, product)) {
                evictions.increment();
            }
        });
    }

    @Override
    public long evictions() {
        return evictions.sum();
    }

    private void onRemoval(@Nullable CacheKey key, @Nullable Product product, RemovalCause cause) {
        if (product != null) {
            weight.add(-product.weight());
            product.release();
        }
        if (cause.wasEvicted()) {
            evictions.increment();
        }
    }

    public void resize(long bytes) {
        products.policy().eviction().orElseThrow().setMaximum(bytes);
    }

    /** Looks at the watched files, and frees what has ended. Call it twice a second or so. It blocks. */
    public void tidy() {
        boolean changed = signals.pollFiles();
        if (purged.getAndSet(false) || changed || clock.getAsLong() - swept > SWEEPS_APART.toNanos()) {
            sweep();
        }
    }

    public CacheStatus status(int most) {
        if (purged.getAndSet(false)) {
            sweep();
        }
        products.cleanUp();
        long now = clock.getAsLong();
        var eviction = products.policy().eviction().orElseThrow();
        List<CacheStatus.Product> some = products.asMap().entrySet().stream()
                .filter(entry -> entry.getValue().isUsable(now))
                .limit(most)
                .map(entry -> describe(entry.getKey(), entry.getValue(), now))
                .toList();
        return new CacheStatus(
                eviction.weightedSize().orElseThrow(),
                eviction.getMaximum(),
                products.estimatedSize(),
                hits.sum(),
                misses.sum(),
                some);
    }

    /** Like {@link #find}, but it is not counted. */
    public @Nullable Found peek(CacheKey key) {
        Product product = products.getIfPresent(key);
        long now = clock.getAsLong();
        if (product == null || !product.isUsable(now)) {
            return null;
        }
        product.use(now);
        return new Found(product.output(), product.overdue(now));
    }

    private void sweep() {
        long now = clock.getAsLong();
        swept = now;
        products.asMap().values().removeIf(product -> !product.isUsable(now));
    }

    private List<InvalidationSignal> purgeSignals(CacheKey key, Lifetime lifetime) {
        Stream<Purge> purges = Stream.concat(
                Stream.of(new Purge.All(), new Purge.Porthole(key.version().porthole())), key.purges().stream());
        return Stream.concat(purges.map(signals::of), lifetime.tags().stream().map(signals::of))
                .toList();
    }

    private CompletableFuture<List<InvalidationSignal>> fileSignals(Lifetime lifetime) {
        if (lifetime.files().isEmpty()) {
            return completedFuture(List.of());
        }
        return disk.call(() -> lifetime.files().stream()
                .map(file -> signals.of(Octets.path(file.startsWith("/") ? file : Octets.of(home) + "/" + file)))
                .toList());
    }

    /** What an entry takes beside its output: the key, the product, its account and the cache's own node. */
    private static long entryBytes(CacheKey key, int signals) {
        // It shares its first two signals with many others.
        return key.size() + 700 + 200L * (signals - 2);
    }

    private static CacheStatus.Product describe(CacheKey key, Product product, long now) {

        return new CacheStatus.Product(
                key.version().porthole(),
                key.name(),
                key.path(),
                key.parts(),
                product.weight(),
                product.age(now),
                product.tags());
    }

    /** A run of a product that is under way. */
    public final class PendingProduct {
        private final CacheKey key;
        private final List<InvalidationSignal> purges;
        private final long begun = clock.getAsLong();
        private final CompletableFuture<Optional<Output>> outcome = new CompletableFuture<>();

        private volatile Optional<Failure> failure = Optional.empty();

        private PendingProduct(CacheKey key, List<InvalidationSignal> purges) {
            this.key = key;
            this.purges = purges;
        }

        /** Stores the output, unless it was purged or its files changed while it was being made. Yields whether it did. */
        public CompletableFuture<Boolean> store(Output output, Lifetime lifetime) {
            return fileSignals(lifetime).handle((files, unread) -> {
                boolean stored = unread == null && put(key, output, lifetime, files);
                end(stored ? Optional.of(output) : Optional.empty());
                return stored;
            });
        }

        /** The run failed. A stale product goes on standing in. */
        public void fail(Failure why) {
            failure = Optional.of(why);
            end();
        }

        /** Stores an output under any key, unless that was purged while it ran, and tells whether it did. The run goes on. */
        public boolean put(CacheKey under, Output output, Lifetime lifetime) {
            return put(under, output, lifetime, List.of());
        }

        /** The run is over, and those who wait for it are to look in the cache again. */
        public void end() {
            end(Optional.empty());
        }

        /** The run's output must not be stored, and it outdates a stale product. */
        public void discard() {
            products.invalidate(key);
            end(Optional.empty());
        }

        private boolean put(CacheKey under, Output output, Lifetime lifetime, List<InvalidationSignal> files) {
            long now = clock.getAsLong();
            List<InvalidationSignal> all = Stream.of(
                            purgeSignals(under, lifetime).stream(),
                            output.head().tags().stream().map(tag -> signals.of(new Purge.Tag(tag, false))),
                            files.stream())
                    .flatMap(some -> some)
                    .toList();
            Product product = new Product(output, entryBytes(under, all.size()), lifetime, all, begun, now);
            boolean usable = !isOverruled() && product.isUsable(now);
            if (usable && product.charge()) {
                weight.add(product.weight());
                products.put(under, product);
            }
            return usable;
        }

        private boolean isOverruled() {
            return purges.stream().anyMatch(signal -> signal.hasFiredSince(begun));
        }

        private void end(Optional<Output> stored) {
            pendingProducts.remove(key, this);
            outcome.complete(stored);
        }
    }
}
