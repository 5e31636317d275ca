package dev.gangway.core;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.internal.io.FileStamp;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices when the state folder that the settings name is no longer the one in use, as after a link to the whole site has
 * been swapped. All that is stored from then on would be missing at the next start.
 */
final class StateFolderWatch implements StatusReporter {
    private static final Logger LOG = LoggerFactory.getLogger(StateFolderWatch.class);
    private static final String REMEDY =
            "set daemon.state to a folder outside the site, and move the state there while the daemon is stopped";

    private final Path named;
    private final Path inUse;
    private final Optional<Object> identity;
    private volatile boolean stranded;

    StateFolderWatch(Site site) {
        this.named = site.settings().daemon().state();
        this.inUse = site.state();
        this.identity = FileStamp.identity(inUse);
    }

    /** Warns beforehand of a site that is reached through a link and holds its own state. It blocks. */
    static List<Problem> check(Site site) {
        Path state = site.settings().daemon().state();
        boolean climbs = site.settings()
                .table()
                .table("daemon", daemon -> daemon.get("state", ValueType.TEXT))
                .filter(written -> written.startsWith(".."))
                .isPresent();
        if (climbs) {
            return List.of(Problem.warning(
                    Settings.PLACE,
                    "daemon.state is " + state
                            + " now, but another folder if the site is named through a link or without it",
                    "write an absolute path"));
        }
        boolean exposed =
                Files.isSymbolicLink(site.home()) && state.startsWith(site.home()) && !Files.isSymbolicLink(state);
        return exposed && site.purpose() != Site.Purpose.WRAP
                ? List.of(Problem.warning(
                        Settings.PLACE,
                        site.home() + " is a link, and swapping it would leave the state and its sessions behind",
                        REMEDY))
                : List.of();
    }

    /** It blocks. */
    void look() {
        boolean now = !FileStamp.identity(named).equals(identity);
        if (now && !stranded) {
            LOG.warn("{}; {}", whatIsWrong(), REMEDY);
        }
        stranded = now;
    }

    @Override
    public Report report() {
        return new Report(
                "state",
                stranded ? whatIsWrong() : inUse.toString(),
                List.of(),
                stranded ? Optional.of("the state folder has been left behind") : Optional.empty());
    }

    private String whatIsWrong() {
        return named + " is no longer the state folder in use, which was " + inUse
                + ", so a restart would lose the sessions in it";
    }
}
