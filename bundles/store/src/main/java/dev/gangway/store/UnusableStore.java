package dev.gangway.store;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Site;
import java.nio.file.Path;

/** Why the store's files cannot be used. They have been left as they were. */
final class UnusableStore extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String file;
    private final String reason;
    private final String remedy;

    private UnusableStore(Path file, String reason, String remedy) {
        super(file + ": " + reason + "; " + remedy, null, false, false);
        this.file = file.toString();
        this.reason = reason;
        this.remedy = remedy;
    }

    static UnusableStore damaged(Path file, String how) {
        return new UnusableStore(
                file,
                "the store is damaged (" + how + "), and has been left as it is",
                "restore its folder from a backup, or move the folder away to start with no sessions");
    }

    static UnusableStore newer(Path file, long format) {
        return new UnusableStore(
                file,
                "the store has format " + format + ", and this Gangway reads only " + ChecksummedMap.FORMAT,
                "run the newer Gangway that wrote it, or move its folder away to start with no sessions");
    }

    static UnusableStore unwritable(Path folder, Exception failure) {
        Throwable cause = requireNonNullElse(failure.getCause(), failure);
        return new UnusableStore(
                folder,
                "the store cannot be written (" + cause + ")",
                "see that the disk has room, and that Gangway's user owns the folder and its files");
    }

    Problem problem(Site site) {
        return Problem.error(new Place(site.display(Path.of(file)), 0), reason, remedy);
    }
}
