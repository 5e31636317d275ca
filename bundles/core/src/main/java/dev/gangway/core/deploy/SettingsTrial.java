package dev.gangway.core.deploy;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.RouteKind;
import dev.gangway.core.settings.OwnerFailure;
import dev.gangway.core.settings.ParsedSettings;
import dev.gangway.core.settings.SettingsOwnerTracker;
import dev.gangway.core.settings.SettingsOwners;
import dev.gangway.internal.site.SettingsText;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;

/** Sees that a new jar can read the settings. One that could not would take each key that it rejects to be absent. */
final class SettingsTrial {
    private final SettingsOwnerTracker owners;
    private final Path home;
    private volatile @Nullable RawTable inForce;

    SettingsTrial(SettingsOwnerTracker owners, Path home) {
        this.owners = owners;
        this.home = home;
    }

    /** Tells whether they take the place of others. */
    boolean setInForce(RawTable settings) {
        boolean edit = inForce != null;
        inForce = settings;
        return edit;
    }

    /**
     * The file as it stands will do too: an edit that only this jar can read is waiting for it. At the start nothing is in
     * force, and a mistake in the file is reported as one once every jar is there.
     */
    void check(Bundle jar) throws BadJar {
        SettingsOwners before = owners.without(jar::equals);
        SettingsOwners after = owners.without(other -> !other.equals(jar) && Jar.areVersions(other, jar));
        if (after.equals(before)) {
            return;
        }
        RawTable running = inForce;
        SettingsText file = SettingsText.read(home);
        try {
            after.routeKinds().forEach(RouteKind::key);
            if (running == null) {
                errors(file.top(), after);
                return;
            }
            Optional<Problem> rejected = firstNewError(running, before, after);
            if (rejected.isPresent()
                    && (file.error().isPresent() || !errors(file.top(), after).isEmpty())) {
                Problem problem = rejected.get();
                throw BadJar.forNow(
                        "rejects the settings in force (" + problem.place() + ": " + problem.cause() + ")",
                        problem.remedy());
            }
        } catch (OwnerFailure failure) {
            throw BadJar.forNow(failure.problem().cause(), failure.problem().remedy());
        }
    }

    /** The keys of a jar that has been removed are errors already. Their wording depends on who else reads the table. */
    private Optional<Problem> firstNewError(RawTable settings, SettingsOwners before, SettingsOwners after) {
        List<Problem> known = ParsedSettings.of(settings, home, before, false).problems();
        return errors(settings, after).stream()
                .filter(error -> known.stream()
                        .noneMatch(old -> old.place().equals(error.place())
                                && (old.cause().equals(error.cause())
                                        || old.remedy().equals(error.remedy()))))
                .findFirst();
    }

    private List<Problem> errors(RawTable settings, SettingsOwners readers) {
        return ParsedSettings.orThrow(settings, home, readers, false).problems().stream()
                .filter(Problem::isError)
                .toList();
    }
}
