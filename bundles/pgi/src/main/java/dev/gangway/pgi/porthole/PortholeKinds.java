package dev.gangway.pgi.porthole;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.Slot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The kinds of porthole that other bundles provide. One that goes away is remembered, so that its runs wait for it. */
final class PortholeKinds {
    private final Map<String, Slot<PortholeKind>> slots = new TreeMap<>();
    private final List<PortholeKind> present = new ArrayList<>();

    void add(PortholeKind kind) {
        present.add(kind);
        slots.computeIfAbsent(kind.key(), key -> new Slot<>("the bundle that runs " + key + " portholes"))
                .fill(kind);
    }

    void remove(PortholeKind kind) {
        present.remove(kind);
        requireNonNull(slots.get(kind.key())).vacate(kind);
    }

    /** A source for each kind whose key the table has. */
    List<PortholeDefinition.Source> sources(SettingsTable table) {
        return slots.entrySet().stream()
                .filter(slot -> table.has(slot.getKey()))
                .<PortholeDefinition.Source>map(slot ->
                        new PortholeDefinition.Provided(describe(slot.getKey(), table), slot.getKey(), slot.getValue()))
                .toList();
    }

    private String describe(String key, SettingsTable table) {
        return present.stream()
                .filter(kind -> kind.key().equals(key))
                .reduce((older, newer) -> newer)
                .map(kind -> kind.describe(table))
                .orElse(table.fullName(key));
    }
}
