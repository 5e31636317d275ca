package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.core.settings.ParsedSettings;
import dev.gangway.core.settings.SettingsFile;
import dev.gangway.core.settings.SettingsOwners;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.io.Observers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A site in a temporary folder, whose settings are read by the daemon's own parser. */
final class TemporarySite implements Site {
    private final Observers<Settings> observers = new Observers<>();
    private final SettingsOwners owners;
    private final Path home;
    private Settings settings;
    private List<Problem> warnings;

    TemporarySite(SettingsOwners owners) {
        this.owners = owners;
        try {
            home = Files.createTempDirectory("gangway-simulation").toRealPath();
            Files.createDirectory(state());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Puts these settings in force. The access log is off unless they have a {@code [log]} table. */
    void apply(String toml) {
        write(Settings.FILE, (toml.contains("[log]") ? toml : toml + "\n[log]\naccess = 'off'\n").getBytes(UTF_8));
        ParsedSettings parsed = new SettingsFile(home, FileStamp.MISSING).read(owners);
        settings =
                parsed.settings().orElseThrow(() -> new AssertionError("The settings are wrong: " + parsed.problems()));
        warnings = parsed.problems();
        observers.tell(settings);
    }

    List<Problem> warnings() {
        return warnings;
    }

    /** Writes a file under a new inode, so that the change shows however soon it follows the last one. */
    void write(String name, byte[] bytes) {
        try {
            Path file = home.resolve(name);
            Files.createDirectories(file.getParent());
            Path draft = Files.write(state().resolve("draft"), bytes);
            if (name.endsWith(".cgi")) {
                Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rwx------"));
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void delete() {
        try (Stream<Path> files = Files.walk(home)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public Purpose purpose() {
        return Purpose.SERVE;
    }

    @Override
    public Path home() {
        return home;
    }

    @Override
    public Path state() {
        return home.resolve("state");
    }

    @Override
    public Path share() {
        return home.resolve("share");
    }

    @Override
    public String software() {
        return "Gangway/simulated";
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public Optional<String> unapplied() {
        return Optional.empty();
    }

    @Override
    public Subscription onChange(Consumer<Settings> observer) {
        return observers.add(observer);
    }

    @Override
    public List<Problem> check() {
        throw new UnsupportedOperationException("Simulation.check asks the checkers itself.");
    }
}
