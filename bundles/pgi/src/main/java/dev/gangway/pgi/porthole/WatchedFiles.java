package dev.gangway.pgi.porthole;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.Site;
import dev.gangway.internal.io.FileStamp;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * Finds the files that a porthole's {@code watch} key names. It reads the disk, so it must not be used on an event
 * loop.
 */
final class WatchedFiles {
    /** The limit on watched files and folders. It is low because all of them are examined more than twice a second. */
    private static final int MOST_ENTRIES = 5000;

    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

    private final Map<Path, FileStamp> stamps = new HashMap<>();
    private final List<String> mistakes = new ArrayList<>();
    private int entries;

    WatchedFiles(List<Path> patterns, Site site) {
        for (Path pattern : patterns) {
            String named = "watch has " + site.display(pattern);
            try {
                if (!add(pattern, site.home())) {
                    mistakes.add(named + ", which matches no file; correct it");
                }
            } catch (PatternSyntaxException e) {
                mistakes.add(named + ", which is not a valid glob (" + e.getDescription() + "); correct it");
            } catch (IOException e) {
                mistakes.add(named + ", which cannot be read (" + e + "); let Gangway's user read it");
            }
        }
        if (entries > MOST_ENTRIES) {
            mistakes.add("watch covers over " + MOST_ENTRIES
                    + " files and folders, and the rest are not watched; narrow it");
        }
    }

    Map<Path, FileStamp> stamps() {
        return stamps;
    }

    /** Returns the mistakes in the patterns, each in the form "cause; remedy". */
    List<String> mistakes() {
        return mistakes;
    }

    /**
     * Adds the files that match the pattern, and tells whether there were any. Wildcard characters in {@code home} are
     * taken literally.
     */
    private boolean add(Path pattern, Path home) throws IOException {
        Path base = pattern.startsWith(home) ? home : requireNonNull(pattern.getRoot());
        while (base.getNameCount() < pattern.getNameCount()
                && !WILDCARD.matcher(pattern.getName(base.getNameCount()).toString())
                        .find()) {
            base = base.resolve(pattern.getName(base.getNameCount()));
        }
        Path rest = base.relativize(pattern);
        String glob = rest.toString().isEmpty() ? "**" : rest.toString();
        // As in a shell, **/ also matches no folder at all. Java's globs need that spelled out.
        PathMatcher matcher = base.getFileSystem().getPathMatcher("glob:" + glob.replace("**/", "{**/,}"));
        Walk walk = new Walk(base, matcher);
        Files.walkFileTree(
                base,
                Set.of(FileVisitOption.FOLLOW_LINKS),
                glob.contains("**") ? Integer.MAX_VALUE : rest.getNameCount(),
                walk);
        return walk.matched;
    }

    private final class Walk extends SimpleFileVisitor<Path> {
        private final Path base;
        private final PathMatcher matcher;
        private boolean matched;

        Walk(Path base, PathMatcher matcher) {
            this.base = base;
            this.matcher = matcher;
        }

        @Override
        public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
            return isLitter(folder) ? FileVisitResult.SKIP_SUBTREE : next();
        }

        @Override
        public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (attributes.isRegularFile() && !isLitter(file) && matcher.matches(base.relativize(file))) {
                matched = true;
                stamps.put(file, FileStamp.of(file));
            }
            return next();
        }

        @Override
        public FileVisitResult visitFileFailed(Path file, IOException goneOrUnreadable) {
            return next();
        }

        private FileVisitResult next() {
            return ++entries > MOST_ENTRIES ? FileVisitResult.TERMINATE : FileVisitResult.CONTINUE;
        }

        /**
         * Tells whether a path is to be ignored. Python writes to {@code __pycache__} as a worker starts, so watching
         * it would replace each new worker.
         */
        private boolean isLitter(Path path) {
            String name = String.valueOf(path.getFileName());
            return !path.equals(base)
                    && (name.equals("__pycache__")
                            || PortholeScanner.LITTER.matcher(name).matches());
        }
    }
}
