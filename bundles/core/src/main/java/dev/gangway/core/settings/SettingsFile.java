package dev.gangway.core.settings;

import dev.gangway.api.site.Settings;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.site.SettingsText;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A site's {@code gangway.toml}: from bytes to {@link Settings}, and knowing when to read it again. */
public final class SettingsFile {

    private final Path home;
    private final Path file;
    private FileStamp read;
    private FileStamp seen;

    /** {@code read} is the stamp of the version that is in force. */
    public SettingsFile(Path home, FileStamp read) {
        this.read = read;
        this.seen = read;
        this.home = home;
        this.file = home.resolve(Settings.FILE);
    }

    /** Whether the file differs from what was read, and is as it was on the last call: an editor may be half done. */
    public synchronized boolean hasSettledOnAnEdit() {
        FileStamp before = seen;
        seen = FileStamp.of(file);
        return seen.equals(before) && !seen.equals(read);
    }

    public synchronized ParsedSettings read(SettingsOwners owners) {
        SettingsText text = SettingsText.read(home);
        read = text.stamp();
        return interpret(text, home, owners);
    }

    static ParsedSettings interpret(SettingsText text, Path home, SettingsOwners owners) {
        return text.error()
                .map(error -> new ParsedSettings(Optional.empty(), List.of(error)))
                .orElseGet(() -> ParsedSettings.of(text.top(), home, owners, false));
    }
}
