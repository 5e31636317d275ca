package dev.gangway.api.status;

import dev.gangway.api.text.Key;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** The fragment cache as it is now. The counts start again when the engine is replaced. */
public record CacheStatus(long bytes, long limit, long count, long hits, long misses, List<Product> products) {
    /** One stored product. What it varies by is left out, because that may be a visitor's cookie. */
    public record Product(Key porthole, Key name, String path, long bytes, Duration age, Set<Key> tags) {}
}
