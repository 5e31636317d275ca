package dev.gangway.api.status;

import java.util.Map;
import java.util.TreeMap;

/**
 * A figure for {@code /metrics}.
 *
 * @param name with dots, and without the product's name: {@code memory.bytes} becomes {@code gangway_memory_bytes}
 */
public record Metric(Type type, String name, String help, long value, Map<String, String> labels) {
    /** Whether it only ever rises. */
    public enum Type {
        COUNTER,
        GAUGE
    }

    public static Metric counter(String name, String help, long total) {
        return new Metric(Type.COUNTER, name, help, total, Map.of());
    }

    public static Metric gauge(String name, String help, long value) {
        return new Metric(Type.GAUGE, name, help, value, Map.of());
    }

    /** The same with one more label. All metrics of one name must have the same labels. */
    public Metric labelled(String label, String text) {
        Map<String, String> more = new TreeMap<>(labels);
        more.put(label, text);
        return new Metric(type, name, help, value, more);
    }
}
