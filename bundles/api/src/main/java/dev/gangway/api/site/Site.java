package dev.gangway.api.site;

import dev.gangway.api.io.Subscription;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/** The site that this process serves. */
@ProviderType
public interface Site {
    /** Why the process was started. */
    enum Purpose {
        /** {@code gangway serve}: the only purpose that writes to the site's {@code state} folder. */
        SERVE,
        /** {@code gangway wrap}: FastCGI and CGI alone, with settings made from flags. */
        WRAP,
        /** {@code gangway check}, {@code render} or {@code front}: nothing listens, and nothing is kept. */
        INSPECT
    }

    Purpose purpose();

    /** The site's folder, absolute. */
    Path home();

    /** An owner-only folder that exists: the site's {@code state}, or a temporary one if nothing is to be kept. */
    Path state();

    /** The folder with what is shipped beside the code: {@code kits}, {@code demo}. */
    Path share();

    /** SERVER_SOFTWARE: the name, a slash and the version. */
    String software();

    /** The last good settings. Cheap: read them afresh for each request, and an edit applies by itself. */
    Settings settings();

    /** Why the settings in force are not those of the file, if they are not. */
    Optional<String> unapplied();

    /** Calls {@code observer}, on a thread that may block, after each edit has been applied. */
    Subscription onChange(Consumer<Settings> observer);

    /** What every {@link Checker} finds wrong with the site. Blocks. */
    List<Problem> check();

    /** A path as messages show it: relative to the site if it lies within. */
    default String display(Path path) {
        return display(home(), path);
    }

    /** The same for the site in {@code home}. */
    static String display(Path home, Path path) {
        return (path.startsWith(home) && !path.equals(home) ? home.relativize(path) : path).toString();
    }
}
