package dev.gangway.core;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.core.settings.ParsedSettings;
import dev.gangway.core.settings.SettingsFile;
import dev.gangway.core.settings.SettingsOwners;
import dev.gangway.internal.io.Observers;
import dev.gangway.internal.site.Daemon;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The site, with settings that follow its file: an edit is applied whole or not at all. */
final class LiveSite implements Site {
    private static final Logger LOG = LoggerFactory.getLogger(LiveSite.class);

    private final Daemon.Launch launch;
    private final Checkers checkers;
    private final Function<Settings, Optional<Problem>> startPortlets;
    private final Observers<Settings> observers = new Observers<>();
    private volatile Settings settings;
    private SettingsOwners owners;
    private volatile Optional<String> unapplied = Optional.empty();

    /** {@code startPortlets} is given an edit that nothing else objects to, and may still refuse it. */
    LiveSite(
            Daemon.Launch launch,
            Settings settings,
            Checkers checkers,
            Function<Settings, Optional<Problem>> startPortlets,
            SettingsOwners owners) {
        this.startPortlets = startPortlets;
        this.owners = owners;
        this.launch = launch;
        this.settings = settings;
        this.checkers = checkers;
    }

    /** Applies the file if it has been edited. An edit that was refused gets another try when keys have other owners. */
    synchronized void follow(SettingsFile file, SettingsOwners now) {
        boolean worthAnotherTry = unapplied.isPresent() && !now.equals(owners);
        owners = now;
        if (file.hasSettledOnAnEdit() || worthAnotherTry) {
            apply(file, now);
        }
    }

    synchronized void apply(SettingsFile file, SettingsOwners now) {
        ParsedSettings reading = file.read(now);
        List<Problem> problems = new ArrayList<>(reading.problems());
        reading.settings().ifPresent(edited -> problems.addAll(checkers.checkSettings(edited)));
        if (problems.stream().noneMatch(Problem::isError)) {
            reading.settings().flatMap(startPortlets).ifPresent(problems::add);
        }
        problems.forEach(problem ->
                LOG.atLevel(problem.isError() ? Level.ERROR : Level.WARN).log("{}", problem));
        Optional<Problem> error = problems.stream().filter(Problem::isError).findFirst();
        if (error.isPresent()) {
            unapplied =
                    Optional.of("the last edit was refused, at " + error.get().place() + "; the log says why");
            LOG.error("{}: the edit was not applied; the last good settings stay", Settings.FILE);
            return;
        }
        Settings edited = reading.settings().orElseThrow();
        List<String> waiting = StartupSettings.changed(settings, edited);
        unapplied = waiting.isEmpty()
                ? Optional.empty()
                : Optional.of("a restart is needed for " + String.join(", ", waiting));
        for (String name : waiting) {
            LOG.warn("{}: the change to {} needs a restart", Settings.FILE, name);
        }
        settings = StartupSettings.keep(settings, edited);
        observers.tell(settings);
        LOG.info("{}: the edit was applied", Settings.FILE);
    }

    @Override
    public Purpose purpose() {
        return launch.purpose();
    }

    @Override
    public Path home() {
        return launch.home();
    }

    @Override
    public Path state() {
        return launch.state();
    }

    @Override
    public Path share() {
        return launch.share();
    }

    @Override
    public String software() {
        return launch.software();
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public Optional<String> unapplied() {
        return unapplied;
    }

    @Override
    public Subscription onChange(Consumer<Settings> observer) {
        return observers.add(observer);
    }

    @Override
    public List<Problem> check() {
        return checkers.checkContent(settings);
    }
}
