package dev.gangway.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What is known to be committed, kept in memory up to a number of bytes. Any thread may read it; only the
 * {@link Committer}'s changes it. While a change is on its way to the disk its key is absent, so readers queue behind it.
 */
final class CommittedCache<V> {
    private static final int ENTRY_BYTES = 200;

    private final Cache<String, V> committed;
    private final Map<String, V> pending = new HashMap<>();

    CommittedCache(long bytes, ToIntFunction<V> weigher) {
        committed = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(bytes)
                .<String, V>weigher((key, value) -> ENTRY_BYTES + key.length() + weigher.applyAsInt(value))
                .build();
    }

    @Nullable
    V get(String key) {
        return committed.getIfPresent(key);
    }

    /** Notes a value that the next commit makes true. */
    void expect(String key, V value) {
        committed.invalidate(key);
        pending.put(key, value);
    }

    void forget(String key) {
        committed.invalidate(key);
        pending.remove(key);
    }

    /** The commit has been made. */
    void confirm() {
        committed.putAll(pending);
        pending.clear();
    }

    void clear() {
        committed.invalidateAll();
        pending.clear();
    }
}
