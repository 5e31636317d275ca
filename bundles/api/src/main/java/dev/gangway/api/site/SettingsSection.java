package dev.gangway.api.site;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A bundle's own part of the settings in its own type, read again only when the settings are others. Any thread may use it. */
public final class SettingsSection<T> {
    private final Function<Settings, T> reader;
    private volatile @Nullable Read<T> last;

    private record Read<T>(Settings from, T value) {}

    public SettingsSection(Function<Settings, T> reader) {
        this.reader = reader;
    }

    @SuppressWarnings("ReferenceEquality") // To compare them would cost as much as to read them.
    public T of(Settings settings) {
        Read<T> read = last;
        if (read == null || read.from() != settings) {
            read = new Read<>(settings, reader.apply(settings));
            last = read;
        }
        return read.value();
    }
}
