package dev.gangway.core.settings;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * A TOML table being read. A wrong value is noted with its line and read as absent, so one pass finds every mistake.
 * The keys that were asked for are the known ones: any other is reported when the reader is done.
 */
final class SettingsTable {
    private final TomlTable toml;
    private final String name;
    private final int line;
    private final Path home;
    private final List<Problem> problems;
    private final Set<String> known = new LinkedHashSet<>();

    private SettingsTable(TomlTable toml, String name, int line, Path home, List<Problem> problems) {
        this.toml = toml;
        this.name = name;
        this.line = line;
        this.home = home;
        this.problems = problems;
    }

    static <T> T read(TomlTable root, Path home, List<Problem> problems, Function<SettingsTable, T> reader) {
        return new SettingsTable(root, "", 0, home, problems).readWith(reader);
    }

    <T> Optional<T> get(String key, ValueType<T> form) {
        known.add(key);
        return Optional.ofNullable(toml.get(List.of(key))).flatMap(value -> convert(key, value, form));
    }

    /** A list, or one value standing for a list of one. */
    <T> List<T> list(String key, ValueType<T> form) {
        known.add(key);
        Object value = toml.get(List.of(key));
        List<Object> items = value instanceof TomlArray array
                ? array.toList()
                : Stream.ofNullable(value).toList();
        return items.stream().flatMap(item -> convert(key, item, form).stream()).toList();
    }

    /** A table within this one; one that is absent reads as empty. */
    <T> T table(String key, Function<SettingsTable, T> reader) {
        TomlTable inner = get(key, ValueType.TABLE).orElseGet(() -> Toml.parse(""));
        return new SettingsTable(inner, fullName(key), place(key).line(), home, problems).readWith(reader);
    }

    /** Each table of a {@code [[key]]} array. */
    <T> List<T> tables(String key, Function<SettingsTable, T> reader) {
        known.add(key);
        if (!(toml.get(List.of(key)) instanceof TomlArray array)) {
            if (has(key)) {
                error(key, key + " must be a list of tables", "start each with [[" + key + "]], in double brackets");
            }
            return List.of();
        }
        List<T> all = new ArrayList<>();
        for (int i = 0; i < array.size(); i++) {
            int start = array.inputPositionOf(i).line();
            convert(key, array.get(i), ValueType.TABLE)
                    .ifPresent(inner -> all.add(new SettingsTable(inner, key, start, home, problems).readWith(reader)));
        }
        return all;
    }

    /** This whole table as a map, for one whose keys are the user's. {@code value} reads the entry with a given key. */
    <K, V> Map<K, V> entries(ValueType<K> keyForm, Function<String, Optional<V>> value) {
        Map<K, V> all = new LinkedHashMap<>();
        for (String key : toml.keySet()) {
            Optional<V> entry = value.apply(key);
            convert(key, key, keyForm).ifPresent(converted -> {
                if (entry.isPresent() && all.putIfAbsent(converted, entry.get()) != null) {
                    error(key, fullName(key) + " repeats " + converted + " in another spelling", "keep one of the two");
                }
            });
        }
        return Collections.unmodifiableMap(all);
    }

    /** A table within this one whose keys are the user's, and whose values all have one form. */
    <K, V> Map<K, V> map(String key, ValueType<K> keyForm, ValueType<V> valueForm) {
        return table(key, inner -> inner.entries(keyForm, entry -> inner.get(entry, valueForm)));
    }

    /** Paths, which start at the site unless they are absolute. */
    ValueType<Path> path() {
        return ValueType.path(home);
    }

    boolean has(String key) {
        return toml.contains(List.of(key));
    }

    Place place() {
        return new Place(Settings.FILE, line);
    }

    Place place(String key) {
        TomlPosition position = toml.inputPositionOf(List.of(key));
        return position == null ? place() : new Place(Settings.FILE, position.line());
    }

    void error(String key, String cause, String remedy) {
        problems.add(Problem.error(place(key), cause, remedy));
    }

    /** Warns of a path that is not there. It is no error: content may come after the settings. */
    Path expectToExist(String key, Path path) {
        if (!Files.exists(path)) {
            problems.add(Problem.warning(
                    place(key),
                    fullName(key) + " names " + path + ", which is not there",
                    "create it, or correct the path"));
        }
        return path;
    }

    private <T> T readWith(Function<SettingsTable, T> reader) {
        T result = reader.apply(this);
        for (String key : toml.keySet()) {
            if (!known.contains(key)) {
                error(key, "unknown key " + fullName(key), KeySuggestions.suggest(key, known));
            }
        }
        return result;
    }

    private <T> Optional<T> convert(String key, Object value, ValueType<T> form) {
        Optional<T> converted = form.parse().apply(value);
        if (converted.isEmpty()) {
            error(key, fullName(key) + " is not " + form.noun(), "write " + form.example());
        }
        return converted;
    }

    private String fullName(String key) {
        return name.isEmpty() ? key : name + "." + key;
    }
}
