package dev.gangway.launcher.sandbox;

import static dev.gangway.launcher.linux.Libc.O_CLOEXEC;
import static dev.gangway.launcher.linux.Libc.O_NOFOLLOW;
import static dev.gangway.launcher.linux.Libc.O_PATH;

import dev.gangway.api.site.Settings;
import dev.gangway.launcher.broker.Grants;
import dev.gangway.launcher.broker.Grants.Access;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.LaunchDiagnosis;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Fills a ruleset with the files that a program may use, less those that are withheld. Landlock can only allow, and a rule
 * covers all that is beneath it. So a folder with something withheld in it gets no rule; its other entries get one each.
 */
final class FileRules {
    private final Ruleset ruleset;
    private final Set<Path> withheld;
    private final Set<Path> exact;
    private final GrantObserver observer;
    private final Grants grants = new Grants();

    /** Is told of each file or folder that gets a rule, by a path that holds only during the call. */
    interface GrantObserver {
        void granted(Path opened) throws IOException;
    }

    /** {@code withheld} are real paths. A path within one that is {@code exact} is passed over if it leads out of that. */
    FileRules(Ruleset ruleset, Set<Path> withheld, Set<Path> exact, GrantObserver observer) {
        this.observer = observer;
        this.exact = exact;
        this.ruleset = ruleset;
        this.withheld = withheld;
    }

    /** What has been allowed so far. */
    Grants grants() {
        return grants;
    }

    /** Allows what {@code path} leads to, if there is such a thing. */
    void allow(Path path, Access access) throws IOException {
        allow(path, access, 0, real -> true);
    }

    /** The same, unless the way there leads through a link in one of the real paths {@code writable}, which the program may have made. */
    void allowListed(Path path, Access access, List<Path> writable) throws IOException {
        allow(path, access, 0, real -> isPlainWay(path, real, writable));
    }

    /** The same for reading a program's folder, if {@code expected} accepts its real path. */
    void allowProgramFolder(Path folder, List<Path> writable, Predicate<Path> expected) throws IOException {
        allow(folder, Access.READ, 0, expected.and(real -> isPlainWay(folder, real, writable)));
    }

    /** The same for the program's file, unless that is a link. */
    void allowProgram(Path file, List<Path> writable, Predicate<Path> expected) throws IOException {
        allow(file, Access.READ, O_NOFOLLOW, expected.and(real -> isPlainWay(file, real, writable)));
    }

    /** If a link has changed since the path was opened, this walk ends elsewhere than at {@code real}. */
    private static boolean isPlainWay(Path path, Path real, List<Path> writable) {
        Set<Path> links = new HashSet<>();
        return writable.isEmpty()
                || (SitePaths.follow(path, links).equals(real)
                        && links.stream().noneMatch(link -> writable.stream().anyMatch(link::startsWith)));
    }

    /** Allows a folder of the daemon's own making, though it lies within what is withheld. Returns its real path. */
    Path allowOwn(Path folder, Access access) throws IOException {
        try (Descriptor opened = new Descriptor(Libc.open(Libc.string(folder), O_PATH | O_CLOEXEC))) {
            Path real = Files.readSymbolicLink(opened.path());
            add(opened, real, access);
            return real;
        }
    }

    private void allow(Path path, Access access, int flags, Predicate<Path> trusted) throws IOException {
        int number = Libc.open(Libc.string(path), O_PATH | O_CLOEXEC | flags);
        if (number < 0) {
            Errno error = new Errno(Libc.errno());
            if (LaunchDiagnosis.shortage(error).isPresent()) {
                throw error;
            }
            return;
        }
        try (Descriptor opened = new Descriptor(number)) {
            // What was opened is judged, and not its name, which may lead elsewhere by now.
            Path link = opened.path();
            Path real = Files.readSymbolicLink(link);
            boolean strayed = exact.stream().anyMatch(bound -> path.startsWith(bound) && !real.startsWith(bound));
            if (strayed || !trusted.test(real) || withheld.stream().anyMatch(real::startsWith)) {
                return;
            }
            List<Path> beneath =
                    withheld.stream().filter(each -> each.startsWith(real)).toList();
            if (beneath.isEmpty()) {
                add(opened, real, access);
                observer.granted(link);
                return;
            }
            if (beneath.stream().noneMatch(Files::isDirectory)) {
                add(opened, real, Access.LIST);
            }
            allowEntries(real, access);
        }
    }

    private void add(Descriptor opened, Path real, Access access) throws Errno {
        ruleset.allow(opened, rights(access));
        grants.add(real, access);
    }

    private static long rights(Access access) {
        return switch (access) {
            case LIST -> Ruleset.READ_DIR;
            case READ -> Ruleset.EXECUTE | Ruleset.READ_FILE | Ruleset.READ_DIR;
            case OVERWRITE -> Ruleset.READ_FILE | Ruleset.WRITE_FILE | Ruleset.TRUNCATE;
            case CHANGE -> Ruleset.ALL_FILES & ~(Ruleset.MAKE_CHAR | Ruleset.MAKE_BLOCK | Ruleset.IOCTL_DEV);
        };
    }

    private void allowEntries(Path folder, Access access) throws IOException {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                // An editor's copy holds the same secrets, and may be about to take the file's place.
                if (!String.valueOf(entry.getFileName()).contains(Settings.FILE)) {
                    allow(entry, access, O_NOFOLLOW, real -> true);
                }
            }
        } catch (AccessDeniedException unlisted) {
            // What the daemon cannot list, the program does without.
        }
    }
}
