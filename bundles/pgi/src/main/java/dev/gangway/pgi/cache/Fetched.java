package dev.gangway.pgi.cache;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A value that has come from its source, and what the policy has decided to do with it.
 *
 * @param revalidated whether it is the stale value, which the source has said is still right
 * @param finished null, unless the value is still arriving. It may then be sent but not stored, its decision is a {@link Keep} that is
 *     not final, and this future yields what there is to store in the end, on the request's loop.
 */
public record Fetched<V>(
        V value, Decision decision, boolean revalidated, @Nullable CompletableFuture<Fetched<V>> finished) {
    public Fetched(V value, Decision decision, boolean revalidated) {
        this(value, decision, revalidated, null);
    }

    /** Whether a value is to be stored. */
    public sealed interface Decision {}

    /** The value may be stored for everyone whose request has the same key. */
    public record Keep(Lifetime lifetime) implements Decision {}

    /** The value must not be stored. */
    public record Refuse(Miss why, Consequence consequence) implements Decision {}

    /** What a value that cannot be stored means for the next requests with its key. */
    public enum Consequence {
        /** It means nothing, as when the value is an error. */
        NONE,
        /** The value is a part of one that could be stored, so that whole is fetched for them in the background. */
        FETCH_WHOLE,
        /** They no longer get the stale value, which the source has disowned. The next two consequences include this one. */
        DROP_STALE,
        /** Their values will probably not be stored either, so for a while they do not wait for each other. */
        FETCH_ALONE,
        /** A value that is fetched for the cache is of no use to them, nor to this request. For a while they pass the cache by. */
        PASS
    }
}
