package dev.gangway.pgi.cache;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.status.CacheMiss;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import org.jspecify.annotations.Nullable;

/**
 * The value that a request got, and how it came by it.
 *
 * @param miss why the cache had no fresh value; it is null for a hit, and for a request that passed the cache by
 * @param uncached why the value is not in the cache; it is null unless the verdict is {@code UNCACHED}
 * @param hidden the failure that a stale value stands in for, if there was one
 * @param overdue for how many nanoseconds a value from the cache has been stale; it is negative while the value is fresh
 */
public record CacheResult<V>(
        V value,
        Trace.Verdict verdict,
        @Nullable LookupMiss miss,
        @Nullable Miss uncached,
        @Nullable Failure hidden,
        long overdue) {
    /** Returns the result of a request that passed the cache by. */
    public static <V> CacheResult<V> passed(V value, Miss why) {
        return new CacheResult<>(value, Trace.Verdict.UNCACHED, null, why, null, 0);
    }

    /** Whether the request was spared a fetch of its own. */
    public boolean isHit() {
        return verdict != Trace.Verdict.STORED && verdict != Trace.Verdict.UNCACHED;
    }

    /** Describes a result that is no hit for the logs and the metrics, which call its maker {@code source}. */
    public CacheMiss asMissOf(String source) {
        Miss why = uncached != null ? uncached : requireNonNull(miss).miss();
        return new CacheMiss(
                source, Key.fold(why.reason().name()), why.text(), why.reason().remedy());
    }

    /** Returns the reason for the verdict in words, or an empty string for a hit. */
    public String explanation() {
        if (uncached != null) {
            return uncached.text();
        } else if (verdict == Trace.Verdict.STALE) {
            return hidden != null ? hidden.getMessage() : "it is being asked for again";
        }
        return verdict == Trace.Verdict.STORED && miss != null ? miss.explanation() : "";
    }
}
