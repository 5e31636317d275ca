package dev.gangway.api.site;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table of {@code gangway.toml}, to be read. A wrong value reads as absent. During a {@link SettingsCheck} it is noted
 * with its line too, so one pass finds every mistake.
 *
 * <p>The tables in {@link Settings} have passed their check and note nothing, so any thread may read them again, and never
 * blocks. That is how a bundle gets its own keys as its own types, even if it came after the file was read.
 */
public final class SettingsTable {
    /** A table with no keys, from which every reader gets its defaults. */
    public static final SettingsTable EMPTY =
            new SettingsTable(RawTable.of(Map.of()), "", RawTable.of(Map.of()), Path.of("/"), null);

    private static final String PASS_ENV = "pass-env";

    private final RawTable raw;
    private final String name;
    private final RawTable top;
    private final Path home;
    private final @Nullable SettingsCheck check;

    SettingsTable(RawTable raw, String name, RawTable top, Path home, @Nullable SettingsCheck check) {
        this.raw = raw;
        this.name = name;
        this.top = top;
        this.home = home;
        this.check = check;
    }

    public <T> Optional<T> get(String key, ValueType<T> type) {
        return Optional.ofNullable(ask(key, type, false)).flatMap(value -> convert(key, value, type));
    }

    /** A list, or one value standing for a list of one. */
    public <T> List<T> list(String key, ValueType<T> type) {
        Object value = ask(key, type, true);
        Stream<?> items = value instanceof List<?> list ? list.stream() : Stream.ofNullable(value);
        return items.flatMap(item -> convert(key, item, type).stream()).toList();
    }

    /** A table within this one; one that is absent reads as empty. */
    public <T> T table(String key, Function<SettingsTable, T> reader) {
        RawTable inner = get(key, ValueType.TABLE)
                .orElseGet(() -> new RawTable(Map.of(), Map.of(), place(key).line()));
        return reader.apply(within(inner, fullName(key)));
    }

    /** Each table of a {@code [[key]]} array. */
    public <T> List<T> tables(String key, Function<SettingsTable, T> reader) {
        Object value = ask(key, ValueType.TABLE, true);
        if (isOnlyDescribed()) {
            return List.of(reader.apply(within(RawTable.of(Map.of()), key)));
        }
        if (value != null && !(value instanceof List)) {
            error(key, key + " must be a list of tables", "start each with [[" + key + "]], in double brackets");
            return List.of();
        }
        return list(key, ValueType.TABLE).stream()
                .map(inner -> reader.apply(within(inner, key)))
                .toList();
    }

    /** A table within this one whose keys are the user's, and whose values all have one type. */
    public <K, V> Map<K, V> map(String key, ValueType<K> keyType, ValueType<V> valueType) {
        return table(key, inner -> inner.entries(keyType, entry -> inner.get(entry, valueType)));
    }

    /** The tables {@code [key.NAME]}, by their names. */
    public <V> Map<Key, V> namedTables(String key, Function<SettingsTable, V> reader) {
        return table(key, all -> all.entries(ValueType.KEY, each -> Optional.of(all.table(each, reader))));
    }

    /**
     * The variables of a program, as {@link Octets}: its {@code env}, over those of the daemon's own that {@code pass-env}
     * names. Their values are taken to be secrets.
     */
    public Map<String, String> environment() {
        ValueType<String> variable =
                ValueType.matching("[A-Za-z_]\\w*", "a variable's name", "only letters, digits and underscore");
        Map<String, String> all =
                new LinkedHashMap<>(map("env", variable, ValueType.matching("[^\\x00]*", "text", "it in \"quotes\"")));
        for (String passed : list(PASS_ENV, variable)) {
            all.computeIfAbsent(passed, this::daemonVariable);
        }
        all.values().forEach(value -> note(new Secret(value)));
        all.replaceAll((key, value) -> Octets.of(value));
        return Collections.unmodifiableMap(all);
    }

    private @Nullable String daemonVariable(String variable) {
        // bin/gangway sets LC_ALL for Java's sake, and keeps the caller's, which is empty if there was none.
        String callersLocale = variable.equals("LC_ALL") ? System.getenv("GANGWAY_CALLER_LC_ALL") : null;
        String value = callersLocale == null ? System.getenv(variable) : callersLocale;
        String subject = fullName(PASS_ENV) + " names " + variable;
        if (value == null || "".equals(callersLocale)) {
            warning(PASS_ENV, subject + ", which is not set", "set it where Gangway is started, or remove the name");
            return null;
        } else if (value.indexOf('\uFFFD') >= 0) {
            error(PASS_ENV, subject + ", whose value is not UTF-8", "encode the value, for example in base64");
            return null;
        }
        return value;
    }

    /** The {@code timeout} of something that a request waits for. A front end is told to wait longer than the longest. */
    public Duration timeout(Duration usual) {
        Duration timeout = get("timeout", ValueType.TIME).orElse(usual);
        if (check != null) {
            check.addTimeout(timeout);
        }
        return timeout;
    }

    /** Paths, which start at the site unless they are absolute. */
    public ValueType<Path> path() {
        return ValueType.path(home);
    }

    /** The site's folder. */
    public Path home() {
        return home;
    }

    /** A path as messages show it. */
    public String display(Path path) {
        return Site.display(home, path);
    }

    public boolean has(String key) {
        return raw.values().containsKey(key);
    }

    /** The top level of the file, for a default that stands in another table. */
    public SettingsTable top() {
        return within(top, "");
    }

    /** This table as it was written, so that it can be checked again by other readers. */
    public RawTable raw() {
        return raw;
    }

    /** This table as it is kept once its check is over. */
    public SettingsTable checked() {
        return new SettingsTable(raw, name, top, home, null);
    }

    public Place place() {
        return new Place(Settings.FILE, raw.line());
    }

    public Place place(String key) {
        return new Place(Settings.FILE, raw.lines().getOrDefault(key, raw.line()));
    }

    public void error(String key, String cause, String remedy) {
        if (check != null) {
            check.add(Problem.error(place(key), cause, remedy));
        }
    }

    public void warning(String key, String cause, String remedy) {
        if (check != null) {
            check.add(Problem.warning(place(key), cause, remedy));
        }
    }

    /** Warns of a path that is not there. It is no error: content may come after the settings. */
    public Path expectToExist(String key, Path path) {
        if (check != null && !Files.exists(path)) {
            warning(key, fullName(key) + " names " + path + ", which is not there", "create it, or correct the path");
        }
        return path;
    }

    /** A key as messages name it. */
    public String fullName(String key) {
        return name.isEmpty() ? key : name + "." + key;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SettingsTable table && raw.equals(table.raw);
    }

    @Override
    public int hashCode() {
        return raw.hashCode();
    }

    /** Whether the readers are being asked what they know, so that one should read all its keys whatever is there. */
    public boolean isOnlyDescribed() {
        return check != null && check.schema.isPresent();
    }

    private SettingsTable within(RawTable inner, String innerName) {
        SettingsTable table = new SettingsTable(inner, innerName, top, home, check);
        if (check != null) {
            check.known(inner, table);
        }
        return table;
    }

    private @Nullable Object ask(String key, ValueType<?> type, boolean many) {
        if (check != null) {
            check.schema.ifPresent(schema -> schema.add(fullName(key), type, many));
            check.known(raw, this).add(key);
        }
        return raw.values().get(key);
    }

    /** This whole table as a map, for one whose keys are the user's. {@code value} reads the entry with a given key. */
    public <K, V> Map<K, V> entries(ValueType<K> keyType, Function<String, Optional<V>> value) {
        if (isOnlyDescribed()) {
            var unused = value.apply(SettingsSchema.ANY_KEY);
        }
        Map<K, V> all = new LinkedHashMap<>();
        for (String key : raw.values().keySet()) {
            Optional<V> entry = value.apply(key);
            convert(key, key, keyType).ifPresent(converted -> {
                if (entry.isPresent() && all.putIfAbsent(converted, entry.get()) != null) {
                    error(key, fullName(key) + " repeats " + converted + " in another spelling", "keep one of the two");
                }
            });
        }
        return Collections.unmodifiableMap(all);
    }

    private <T> Optional<T> convert(String key, Object value, ValueType<T> type) {
        Optional<T> converted = type.parse().apply(value);
        if (converted.isEmpty()) {
            error(key, fullName(key) + " is not " + type.noun(), "write " + type.example());
        } else if (converted.get() instanceof Secret secret) {
            note(secret);
        }
        return converted;
    }

    private void note(Secret secret) {
        if (check != null) {
            check.add(secret);
        }
    }
}
