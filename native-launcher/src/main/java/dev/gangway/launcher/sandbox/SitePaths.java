package dev.gangway.launcher.sandbox;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * The site's folders, as far as the launcher needs them.
 *
 * @param secret what no sandbox may reach: whoever could read or change it would own the daemon
 */
public record SitePaths(Path home, Path state, Path kits, Supplier<List<Path>> secret) {
    /** The kernel follows no more in one path. */
    private static final int MOST_LINKS = 40;

    public static SitePaths of(Site site) {
        return new SitePaths(site.home(), site.state(), site.share().resolve("kits"), () -> secrets(site));
    }

    private static List<Path> secrets(Site site) {
        Path home = site.home();
        Settings settings = site.settings();
        // Unless the site is being served, the state in use is a temporary one.
        List<Path> all = new ArrayList<>(
                List.of(site.state(), settings.daemon().state(), home.resolve(Settings.FILE), home.resolve("deploy")));
        settings.table().table("tls", tls -> tls.get("key", tls.path())).ifPresent(all::add);
        return all;
    }

    public Path ledger() {
        return state.resolve("process-groups");
    }

    public String display(Path path) {
        return Site.display(home, path);
    }

    /** Where the secret paths really are just now, and each link on the way there, which must not be replaced. */
    Set<Path> withheld() {
        Set<Path> all = new LinkedHashSet<>();
        secret.get().forEach(path -> all.add(follow(path, all)));
        return all;
    }

    /** Like {@code toRealPath}, but the path need not exist, and the links that are passed are added to {@code links}. */
    static Path follow(Path path, Set<Path> links) {
        return follow(path, links, new AtomicInteger(MOST_LINKS));
    }

    /** The whole walk shares {@code hopsLeft}, since a link that names itself twice would otherwise double the work at each hop. */
    private static Path follow(Path path, Set<Path> links, AtomicInteger hopsLeft) {
        Path real = Path.of("/");
        for (Path name : path) {
            Path next = real.resolve(name).normalize();
            if (Files.isSymbolicLink(next) && hopsLeft.getAndDecrement() > 0) {
                links.add(next);
                try {
                    next = follow(real.resolve(Files.readSymbolicLink(next)), links, hopsLeft);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
            real = next;
        }
        return real;
    }
}
