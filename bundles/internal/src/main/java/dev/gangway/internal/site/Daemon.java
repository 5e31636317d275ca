package dev.gangway.internal.site;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Site;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** How the command line starts and stops what runs inside Felix. The methods block. It loads, listens and drains once, in that order. */
@ProviderType
public interface Daemon {
    /** Checks the settings and, if they can be read, brings up the {@link Site} and has every {@link Checker} see them. */
    List<Problem> load(Launch launch);

    /**
     * Brings up the {@link Sockets} and waits until every listener answers. Returns why, if some do not. Otherwise it calls
     * {@code onBound}, and no request is served before that has returned.
     */
    List<String> listen(Runnable onBound);

    /** Why some part of the daemon has failed to start, if one has. */
    Optional<String> missingPart();

    /** Reads the settings again now, as it would within a second of an edit. */
    void reload();

    /** A JSON Schema for {@code gangway.toml}, with the keys of every bundle that is loaded. */
    String settingsSchema();

    /** Stops accepting, and waits for the requests under way. Returns how many are left after {@code patience}. */
    int drain(Duration patience);

    /**
     * What the process was started with. The first five are as in {@link Site}.
     *
     * @param settings as the command line has read them, or made them from flags
     * @param inherited a listening socket from systemd or spawn-fcgi, which is served as FastCGI
     */
    record Launch(
            Site.Purpose purpose,
            Path home,
            Path state,
            Path share,
            String software,
            SettingsText settings,
            Optional<ServerSocketChannel> inherited) {
        /** A path as messages show it. */
        public String display(Path path) {
            return Site.display(home, path);
        }
    }
}
