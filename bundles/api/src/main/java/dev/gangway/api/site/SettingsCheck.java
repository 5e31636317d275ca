package dev.gangway.api.site;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One pass of every reader over the settings, and what comes to light. The keys that some reader has asked for are the
 * known ones, so bundles can share a table without knowing of each other.
 */
public final class SettingsCheck {
    private final Set<Problem> problems = new LinkedHashSet<>();
    private final IdentityHashMap<RawTable, Asked> asked = new IdentityHashMap<>();
    private final List<Secret> secrets = new ArrayList<>();
    private Duration longestTimeout = Duration.ZERO;

    /** Present if the pass is only made to find out what the readers ask for. */
    final Optional<SettingsSchema> schema;

    private record Asked(SettingsTable table, Set<String> keys) {}

    public SettingsCheck() {
        this.schema = Optional.empty();
    }

    /** A pass that fills in {@code schema}. */
    public SettingsCheck(SettingsSchema schema) {
        this.schema = Optional.of(schema);
    }

    /** The top level, to be read by all. Relative paths start at {@code home}. */
    public SettingsTable open(RawTable top, Path home) {
        return new SettingsTable(top, "", top, home, this);
    }

    /** All that is wrong, by line. Call it once every reader has had its turn. */
    public List<Problem> finish() {
        asked.forEach((raw, table) -> raw.values().keySet().stream()
                .filter(key -> !table.keys().contains(key))
                .forEach(key -> table.table()
                        .error(
                                key,
                                "unknown key " + table.table().fullName(key),
                                KeySuggestions.suggest(key, table.keys()))));
        return problems.stream()
                .sorted(Comparator.comparingInt(problem -> problem.place().line()))
                .toList();
    }

    public List<Secret> secrets() {
        return List.copyOf(secrets);
    }

    public Duration longestTimeout() {
        return longestTimeout;
    }

    /** The keys of a table that have been asked for. */
    Set<String> known(RawTable raw, SettingsTable table) {
        return asked.computeIfAbsent(raw, first -> new Asked(table, new LinkedHashSet<>()))
                .keys();
    }

    void add(Problem problem) {
        problems.add(problem);
    }

    void add(Secret secret) {
        secrets.add(secret);
    }

    void addTimeout(Duration timeout) {
        longestTimeout = Collections.max(List.of(longestTimeout, timeout));
    }
}
