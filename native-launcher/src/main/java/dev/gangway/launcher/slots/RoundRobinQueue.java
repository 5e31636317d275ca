package dev.gangway.launcher.slots;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;

/** A queue in which each key has a line of its own, and the lines take turns. Any thread may use it. */
public final class RoundRobinQueue<K, T> {
    private final Map<K, Deque<T>> lines = new LinkedHashMap<>();

    public synchronized void add(K key, T item) {
        lines.computeIfAbsent(key, first -> new ArrayDeque<>()).add(item);
    }

    /** The oldest item of the line whose turn it is. There must be one. */
    public synchronized T remove() {
        K key = lines.keySet().iterator().next();
        Deque<T> line = requireNonNull(lines.remove(key));
        T item = line.remove();
        if (!line.isEmpty()) {
            lines.put(key, line);
        }
        return item;
    }
}
