package dev.gangway.gopher.files;

import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.UsersSettings;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The folders that {@code gopher.users} names. It remembers what it finds, so it serves one piece of work. */
final class UserFolders {
    private final Path homes;
    private final Path published;
    private final Map<Path, Optional<DocumentRoot>> known = new HashMap<>();
    private @Nullable Map<Path, Path> linked;

    UserFolders(UsersSettings settings) throws IOException {
        this.homes = Files.exists(settings.homes()) ? settings.homes().toRealPath() : settings.homes();
        this.published = settings.published();
    }

    Path homes() {
        return homes;
    }

    /** What the owner of a home publishes. Fails, with the cause, if it is there and may not be served. */
    Optional<DocumentRoot> publishedIn(Path home) throws IOException {
        Path named = home.resolve(published);
        if (!Files.isDirectory(named)) {
            return Optional.empty();
        }
        Path realHome = home.toRealPath();
        Path real = named.toRealPath();
        boolean moved = !real.equals(realHome.resolve(published));
        if (moved && !(real.startsWith(realHome) && Files.getOwner(real).equals(Files.getOwner(realHome)))) {
            throw FileTree.notServed(named, "is a link that leaves its user's own folders; make it a folder");
        }
        for (Path above = real.getParent(); above != null && above.startsWith(realHome); above = above.getParent()) {
            SymbolicLinks.requireOpen(named, above);
        }
        return Optional.of(DocumentRoot.of(real, true));
    }

    /** The home that a real path lies in, if any. */
    Optional<Path> homeOf(Path file) throws IOException {
        if (file.startsWith(homes) && file.getNameCount() > homes.getNameCount()) {
            return Optional.of(homes.resolve(file.getName(homes.getNameCount())));
        }
        return linkedHomes().entrySet().stream()
                .filter(home -> file.startsWith(home.getValue()))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    /** The homes that are links, as to another disk, with where each leads. */
    private Map<Path, Path> linkedHomes() throws IOException {
        if (linked == null) {
            linked = new HashMap<>();
            try (DirectoryStream<Path> links =
                    Files.newDirectoryStream(homes, home -> Files.isSymbolicLink(home) && Files.isDirectory(home))) {
                for (Path home : links) {
                    linked.put(home, home.toRealPath());
                }
            } catch (NoSuchFileException | AccessDeniedException unlisted) {
                return linked;
            }
        }
        return linked;
    }

    /**
     * The user's folder that a real path belongs to, however it was reached. What the operator links to elsewhere in a home
     * is that user's to fill too, so it is confined in the same way.
     */
    Optional<DocumentRoot> rootOf(Path file, DocumentRoot main) throws IOException {
        // The hole's own files are many, and need not cost a look at every home.
        Path home = main.contains(file) && !file.startsWith(homes)
                ? null
                : homeOf(file).orElse(null);
        if (home == null) {
            return Optional.empty();
        }
        if (!known.containsKey(home)) {
            known.put(home, publishedOrNothing(home));
        }
        Optional<DocumentRoot> own = known.getOrDefault(home, Optional.empty())
                .filter(root -> root.contains(file) && !root.contains(main.folder()));
        if (own.isPresent() || main.contains(file)) {
            return own;
        }
        return Optional.of(Files.isDirectory(file) ? DocumentRoot.of(file, true) : DocumentRoot.around(file));
    }

    private Optional<DocumentRoot> publishedOrNothing(Path home) throws IOException {
        try {
            return publishedIn(home);
        } catch (RefusedRequest notPublished) {
            return Optional.empty();
        }
    }
}
