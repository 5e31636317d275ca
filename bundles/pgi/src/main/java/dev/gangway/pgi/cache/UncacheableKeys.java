package dev.gangway.pgi.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The products whose last run could not be stored. Requests for one of them do not wait for each other. It holds 2 MiB of
 * keys at most, each for two minutes. Any thread may use it.
 */
public final class UncacheableKeys {
    private static final Duration MEMORY = Duration.ofMinutes(2);
    private static final long MOST_BYTES = 2 << 20;

    private final Cache<CacheKey, Reason> keys;

    /** Why a product could not be stored. */
    public enum Reason {
        /** Its output is right for whoever asked, and for no one else. */
        NOT_STORABLE,
        /** It set a cookie or changed the session without having seen either, so it must be given the whole request. */
        NEEDS_WHOLE_REQUEST
    }

    /** {@code clock} is in nanoseconds. */
    public UncacheableKeys(LongSupplier clock) {
        keys = Caffeine.newBuilder()
                .maximumWeight(MOST_BYTES)
                .weigher((CacheKey key, Reason reason) -> key.size())
                .expireAfterWrite(MEMORY)
                .ticker(clock::getAsLong)
                .executor(Runnable::run)
                .build();
    }

    public @Nullable Reason find(CacheKey key) {
        return keys.getIfPresent(key);
    }

    public void remember(CacheKey key, Reason reason) {
        keys.put(key, reason);
    }

    public void forget(CacheKey key) {
        keys.invalidate(key);
    }
}
