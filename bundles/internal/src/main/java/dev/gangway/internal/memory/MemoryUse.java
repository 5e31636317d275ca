package dev.gangway.internal.memory;

import java.util.Locale;

/** What an account's memory is for, as the log and the metrics name it. */
public enum MemoryUse {
    CONNECTION,
    REQUEST,
    REPLY,
    PAGE,
    FRAGMENT;

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
