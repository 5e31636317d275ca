package dev.gangway.api.site;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.text.JsonObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A JSON Schema for {@code gangway.toml}, taken down from what the readers ask of a file that has one empty table of each
 * kind. It is therefore made by the very code that checks a real one.
 */
public final class SettingsSchema {
    /** Stands for the keys of a table whose keys are the user's. */
    static final String ANY_KEY = "*";

    private final Entry top = new Entry();

    private static final class Entry {
        final Map<String, Entry> keys = new LinkedHashMap<>();

        /** What it may be, other than a table with those keys. */
        @Nullable
        ValueType<?> type;

        boolean many;
    }

    /** Notes a key, by its full name. {@code many} is whether a list of such values will do. */
    void add(String fullName, ValueType<?> type, boolean many) {
        Entry entry = top;
        for (String key : fullName.split("\\.", -1)) {
            entry = entry.keys.computeIfAbsent(key, first -> new Entry());
        }
        entry.many |= many;
        if (entry.type == null && !type.equals(ValueType.TABLE)) {
            entry.type = type;
        }
    }

    @Override
    public String toString() {
        Map<String, Object> schema = new LinkedHashMap<>();
        schema.put("$schema", "http://json-schema.org/draft-07/schema#");
        schema.put("title", Settings.FILE);
        schema.putAll(describe(top));
        return JsonObject.of(schema).toString();
    }

    private static Map<String, Object> describe(Entry entry) {
        Map<String, Object> one = new TreeMap<>(entry.type == null ? Map.of("type", "object") : entry.type.schema());
        if (entry.type != null) {
            one.put("description", "It is " + entry.type.noun() + ". Write " + entry.type.example() + ".");
        }
        if (!entry.keys.isEmpty()) {
            Map<String, Object> keys = new LinkedHashMap<>();
            entry.keys.forEach((key, inner) -> keys.put(key, describe(inner)));
            one.put("additionalProperties", requireNonNullElse(keys.remove(ANY_KEY), false));
            one.put("properties", keys);
        }
        Map<String, Object> list = new TreeMap<>(Map.of("type", "array", "items", one));
        return !entry.many ? one : entry.type == null ? list : Map.of("anyOf", List.of(one, list));
    }
}
