package dev.gangway.pgi.sales;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * How long a product may be kept. The first of these to run out ends it.
 *
 * @param age {@code last-checked}
 * @param idle {@code not-used-for}
 * @param files {@code check-file}, as {@link Octets}
 * @param stale {@code x-stale}: for how long after its age it may still stand in
 * @param tags {@code x-tag}
 */
public record Lifetime(
        Optional<Duration> age, Optional<Duration> idle, List<String> files, Duration stale, Set<Key> tags) {
    public static final Lifetime NONE =
            new Lifetime(Optional.empty(), Optional.empty(), List.of(), Duration.ZERO, Set.of());

    /** Whether there is none, so that nothing is kept. A tag is no lifetime: its purge may never come. */
    public boolean isNone() {
        return age.isEmpty() && idle.isEmpty() && files.isEmpty();
    }
}
