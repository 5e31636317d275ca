package dev.gangway.internal.status;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** The fragment cache as it is now. The counts start again when the engine is replaced. */
public record CacheStatus(long bytes, long limit, long count, long hits, long misses, List<Product> products) {
    /** One stored product. {@code key} is what tells it from the others of that name in that place. */
    public record Product(
            Key porthole, Key name, String path, List<KeyPart> key, long bytes, Duration age, Set<String> tags) {}

    /** One thing that a product varies by, in {@link Octets}. Its value may be a visitor's secret, such as a cookie. */
    public record KeyPart(Kind kind, String name, String value) {
        /** A {@code URL} and a {@code PREFERON} have no name. */
        public enum Kind {
            URL,
            QUERY,
            ARGUMENT,
            PREFERON,
            VARIABLE
        }

        @Override
        public String toString() {
            return kind + " " + name;
        }
    }
}
