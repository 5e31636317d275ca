package dev.gangway.pgi.cache;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.gangway.api.io.Disk;
import dev.gangway.api.memory.Evictable;
import dev.gangway.api.status.CacheStatus;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Octets;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.Lifetime;
import dev.gangway.pgi.sales.ProductRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The products, bounded in bytes, and the runs under way that will become products. Any thread may use it. */
public final class ProductCache implements Evictable {
    private static final Duration SWEEPS_APART = Duration.ofSeconds(30);

    private final LongSupplier clock;
    private final Disk disk;
    private final Path home;
    private final InvalidationSignals signals;
    private final Cache<ProductKey, Product> products;
    private final Map<ProductKey, PendingProduct> pendingProducts = new ConcurrentHashMap<>();
    private final LongAdder evictions = new LongAdder();
    private final LongAdder weight = new LongAdder();
    private final LongAdder hits = new LongAdder();
    private final LongAdder misses = new LongAdder();
    private final AtomicBoolean purged = new AtomicBoolean();
    private volatile long swept;

    /** A product that may be shown. One that is not {@code fresh} should be renewed. */
    public record Found(Output output, boolean fresh) {}

    /**
     * A part in the making of a product.
     *
     * @param lead present if the caller is to make it, and must then end it
     * @param outcome the output, if it was stored
     * @param failed once there is an outcome, whether the run made no output at all
     */
    public record Share(
            Optional<PendingProduct> lead, CompletableFuture<Optional<Output>> outcome, BooleanSupplier failed) {}

    /** {@code clock} is in nanoseconds, and the files of {@code check-file} are relative to {@code home}. */
    public ProductCache(long bytes, LongSupplier clock, Disk disk, Path home) {
        this.clock = clock;
        this.disk = disk;
        this.home = home;
        this.signals = new InvalidationSignals(clock);
        this.swept = clock.getAsLong();
        this.products = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .weigher((ProductKey key, Product product) -> product.weight())
                .removalListener(this::onRemoval)
                .executor(Runnable::run)
                .build();
    }

    public @Nullable Found find(ProductKey key) {
        Found found = peek(key);
        (found == null ? misses : hits).increment();
        return found;
    }

    /** Joins the run that is making a product, or begins one if none would still do. */
    public Share share(ProductKey key, Lifetime lifetime) {
        PendingProduct mine = new PendingProduct(key, purgeSignals(key, lifetime));
        PendingProduct pending =
                pendingProducts.merge(key, mine, (earlier, later) -> earlier.isOverruled() ? later : earlier);
        if (pending == mine) {
            Found justStored = peek(key);
            if (justStored == null || !justStored.fresh()) {
                return new Share(Optional.of(mine), mine.outcome, () -> mine.failed);
            }
            mine.end(Optional.of(justStored.output()));
        }
        return new Share(Optional.empty(), pending.outcome, () -> pending.failed);
    }

    public void purge(Purge purge) {
        signals.fire(purge);
        purged.set(true);
    }

    @Override
    public long bytes() {
        return weight.sum();
    }

    @Override
    public void evict(long bytes) {
        Policy.Eviction<ProductKey, Product> policy =
                products.policy().eviction().orElseThrow();
        // Those that weigh no more than is wanted, or else the one coldest.
        Map<ProductKey, Product> coldest = policy.coldestWeighted(bytes);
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

    private void onRemoval(@Nullable ProductKey key, @Nullable Product product, RemovalCause cause) {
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

    private @Nullable Found peek(ProductKey key) {
        Product product = products.getIfPresent(key);
        long now = clock.getAsLong();
        if (product == null || !product.isUsable(now)) {
            return null;
        }
        product.use(now);
        return new Found(product.output(), product.isFresh(now));
    }

    private void sweep() {
        long now = clock.getAsLong();
        swept = now;
        products.asMap().values().removeIf(product -> !product.isUsable(now));
    }

    private List<InvalidationSignal> purgeSignals(ProductKey key, Lifetime lifetime) {
        Stream<Purge> purges = Stream.concat(
                Stream.of(new Purge.All(), new Purge.Porthole(key.version().porthole())),
                lifetime.tags().stream().map(Purge.Tag::new));
        return purges.map(signals::of).toList();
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
    private static long entryBytes(ProductKey key, Lifetime lifetime) {
        int words =
                key.request().position().arguments().size() + lifetime.tags().size();
        return key.request().size() + 700 + 160L * words;
    }

    private static CacheStatus.Product describe(ProductKey key, Product product, long now) {
        ProductRequest request = key.request();
        return new CacheStatus.Product(
                key.version().porthole(),
                request.product(),
                request.position().path(),
                key.parts(),
                product.weight(),
                product.age(now),
                product.tags());
    }

    /** A run of a product that is under way. */
    public final class PendingProduct {
        private final ProductKey key;
        private final List<InvalidationSignal> purges;
        private final long begun = clock.getAsLong();
        private final CompletableFuture<Optional<Output>> outcome = new CompletableFuture<>();

        private volatile boolean failed;

        private PendingProduct(ProductKey key, List<InvalidationSignal> purges) {
            this.key = key;
            this.purges = purges;
        }

        /** Stores the output, unless it was purged or its files changed while it was being made. Yields whether it did. */
        public CompletableFuture<Boolean> store(Output output, Lifetime lifetime) {
            return fileSignals(lifetime).handle((files, failure) -> {
                boolean stored = failure == null && put(output, lifetime, files);
                end(stored ? Optional.of(output) : Optional.empty());
                return stored;
            });
        }

        /** The run failed. A stale product goes on standing in. */
        public void fail() {
            failed = true;
            end(Optional.empty());
        }

        /** The run's output must not be stored, and it outdates a stale product. */
        public void discard() {
            products.invalidate(key);
            end(Optional.empty());
        }

        private boolean put(Output output, Lifetime lifetime, List<InvalidationSignal> files) {
            long now = clock.getAsLong();
            List<InvalidationSignal> all = Stream.concat(purgeSignals(key, lifetime).stream(), files.stream())
                    .toList();
            Product product = new Product(output, entryBytes(key, lifetime), lifetime, all, begun, now);
            boolean usable = !isOverruled() && product.isUsable(now);
            if (usable && product.charge()) {
                weight.add(product.weight());
                products.put(key, product);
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
