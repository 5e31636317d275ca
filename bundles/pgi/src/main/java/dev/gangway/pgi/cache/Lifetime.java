package dev.gangway.pgi.cache;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * How long an entry of the cache may be kept. The first of these limits to run out ends it.
 *
 * @param age for how long the entry is fresh once it has been stored
 * @param idle for how long the entry may go unused
 * @param files the paths, as {@link Octets}, of the files whose change ends the entry
 * @param stale for how long the entry is still kept when it is no longer fresh
 * @param tags the tags whose purge, in any spelling, ends the entry
 */
public record Lifetime(
        Optional<Duration> age, Optional<Duration> idle, List<String> files, Duration stale, Set<Key> tags) {
    /** Whether no limit is stated, in which case nothing is kept. A tag is no limit, since its purge may never come. */
    public boolean isNone() {
        return age.isEmpty() && idle.isEmpty() && files.isEmpty();
    }

    /** Whether an entry with this lifetime is stale from the moment that it is stored. */
    boolean isNeverFresh() {
        return age.filter(fresh -> fresh.isNegative() || fresh.isZero()).isPresent();
    }

    /** Returns the lifetime for the index that leads to a variant with this lifetime. The index must outlast the variant. */
    Lifetime ofIndex() {
        Duration unused = Collections.max(List.of(age.orElse(Duration.ZERO).plus(stale), Duration.ofHours(1)));
        return new Lifetime(Optional.empty(), Optional.of(unused), List.of(), Duration.ZERO, Set.of());
    }
}
