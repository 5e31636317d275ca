package dev.gangway.api.site;

import java.util.Collections;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A table as it was written, before any key has a meaning. Two are equal if their values are, wherever they stand.
 *
 * @param values each a {@code String}, {@code Long}, {@code Boolean}, {@code List} or {@code RawTable}, if it is of any use
 * @param lines the line of each key
 */
public record RawTable(Map<String, Object> values, Map<String, Integer> lines, int line) {
    /** A table that stands in no file. */
    public static RawTable of(Map<String, ?> values) {
        return new RawTable(Collections.unmodifiableMap(values), Map.of(), 0);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RawTable table && values.equals(table.values);
    }

    @Override
    public int hashCode() {
        return values.hashCode();
    }

    /** The values may be secrets. */
    @Override
    public String toString() {
        return values.keySet().toString();
    }
}
