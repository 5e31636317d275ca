package dev.gangway.gopher.files;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/**
 * Decides where a symbolic link may lead.
 *
 * @param mayLeaveRoot {@code links = "follow"}, which never holds in a user's folder
 */
record SymbolicLinks(boolean mayLeaveRoot, Optional<UserFolders> users) {
    /** As many as the kernel follows. A link to a folder above it would otherwise make paths of any depth. */
    static final int MOST_LINKS = 40;

    /** The real path of what a link, or any other path that is named in {@code root}, leads to. Fails with the cause. */
    Path follow(Path link, DocumentRoot root) throws IOException {
        Path target = realPath(link);
        if (!root.contains(target)) {
            if (root.isUsers()) {
                throw FileTree.notServed(
                        link, "is a link that leads out of its user's published folder; copy the file in");
            } else if (!mayLeaveRoot) {
                throw FileTree.notServed(
                        link, "is a link that leads out of the root; to serve it, set gopher.links = \"follow\"");
            }
            requireSameHome(link, target, root);
        }
        for (Path above = target.getParent();
                above != null && !root.folder().startsWith(above);
                above = above.getParent()) {
            requireOpen(link, above);
        }
        return target;
    }

    private static Path realPath(Path link) throws IOException {
        try {
            return link.toRealPath();
        } catch (AccessDeniedException e) {
            throw FileTree.notServed(
                    link, "is a link to a folder that Gangway's user may not enter; run chmod o+x on that");
        } catch (FileSystemException e) {
            throw FileTree.notServed(link, "is a link to nothing, or in a ring of links; correct it");
        }
    }

    /**
     * The operator's link into a home must not be led elsewhere, or to the whole home, by a link of that user's. The path is
     * followed a name at a time, as the kernel does, since any link on the way may be the user's.
     */
    private void requireSameHome(Path link, Path target, DocumentRoot root) throws IOException {
        if (users.isEmpty()) {
            return;
        }
        Deque<Path> names = new ArrayDeque<>();
        root.folder().relativize(link).forEach(names::add);
        Path reached = root.folder();
        for (int links = 0; !names.isEmpty(); ) {
            Path next = reached.resolve(names.remove()).normalize();
            if (!Files.isSymbolicLink(next)) {
                reached = next;
                continue;
            }
            // The hole may itself lie in the operator's home.
            Optional<Path> home =
                    root.contains(reached) ? Optional.empty() : users.get().homeOf(reached);
            if (++links > MOST_LINKS
                    || (home.isPresent() && !isBelow(target, home.get().toRealPath()))) {
                throw FileTree.notServed(
                        link, "is a link into a user's home, which that user has led elsewhere; correct it");
            }
            Path written = Files.readSymbolicLink(next);
            for (int i = written.getNameCount() - 1; i >= 0; i--) {
                names.addFirst(written.getName(i));
            }
            reached = written.isAbsolute() ? Path.of("/") : reached;
        }
    }

    private static boolean isBelow(Path file, Path folder) {
        return file.startsWith(folder) && !file.equals(folder);
    }

    /** Gangway's user may be able to enter a folder that the world cannot. */
    static void requireOpen(Path named, Path folder) throws IOException {
        if (!Files.getPosixFilePermissions(folder).contains(PosixFilePermission.OTHERS_EXECUTE)) {
            throw FileTree.notServed(
                    named, "lies behind " + folder + ", which is closed to others; run chmod o+x on that");
        }
    }
}
