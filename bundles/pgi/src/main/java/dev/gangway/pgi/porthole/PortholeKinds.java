package dev.gangway.pgi.porthole;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.internal.web.Slot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The kinds of porthole that other bundles provide. One that goes away is remembered, so that its runs wait for it. */
final class PortholeKinds {
    private final Map<String, Slot<PortholeKind>> slots = new TreeMap<>();

    /** The last of each kind goes on describing its portholes while it is away, so that they keep their products. */
    private final Map<String, PortholeKind> latest = new HashMap<>();

    private boolean retired;

    void add(PortholeKind kind) {
        latest.put(kind.key(), kind);
        slots.computeIfAbsent(kind.key(), key -> new Slot<>("the bundle that runs " + key + " portholes"))
                .fill(kind);
    }

    void remove(PortholeKind kind) {
        if (!retired) {
            requireNonNull(slots.get(kind.key())).vacate(kind);
        }
    }

    /** An engine that is swapped out hears of no more kinds, so the pages that it is finishing keep the last of each. */
    void retire() {
        retired = true;
        slots.forEach((key, slot) -> slot.fill(requireNonNull(latest.get(key))));
    }

    /** A source for each kind whose key the table has. */
    List<PortholeDefinition.Source> sources(SettingsTable table) {
        return slots.entrySet().stream()
                .filter(slot -> table.has(slot.getKey()))
                .map(slot -> source(slot.getKey(), slot.getValue(), table))
                .toList();
    }

    private PortholeDefinition.Source source(String key, Slot<PortholeKind> slot, SettingsTable table) {
        PortholeKind kind = requireNonNull(latest.get(key));
        return new PortholeDefinition.Provided(
                kind.describe(table), key, slot, kind.url(table), kind.dependency(table));
    }
}
