package dev.gangway.pgi.porthole;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.internal.web.Slot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The kinds of porthole that other bundles provide. A kind whose bundle has stopped is remembered, so that runs can
 * wait for the bundle to come back.
 */
final class PortholeKinds {
    private final Map<String, Slot<PortholeKind>> slots = new TreeMap<>();

    /**
     * The latest service of each kind. It still describes its portholes while its bundle is stopped, so that their
     * definitions do not change and their cached products survive.
     */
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

    /**
     * Keeps the latest service of each kind for good. An engine that is being swapped out is told of no new services,
     * and needs these to finish its pages.
     */
    void retire() {
        retired = true;
        slots.forEach((key, slot) -> slot.fill(requireNonNull(latest.get(key))));
    }

    /** Returns a source for each kind whose marking key, such as {@code backend}, is in this porthole's table. */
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
