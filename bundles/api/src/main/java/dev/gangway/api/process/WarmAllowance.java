package dev.gangway.api.process;

import dev.gangway.api.site.ValueType;
import java.util.Locale;
import java.util.stream.Stream;

/** What {@code warm.allow} lets a program use as it loads, though all its forks then share what it got. */
public enum WarmAllowance {
    CLOCK,
    RANDOM,
    PID;

    public static final ValueType<WarmAllowance> TYPE = ValueType.oneOf(
                    Stream.of(values()).map(WarmAllowance::toString).toArray(String[]::new))
            .map(word -> valueOf(word.toUpperCase(Locale.ROOT)));

    /** Its spelling in {@code gangway.toml}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
