package dev.gangway.launcher.sandbox;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.process.Sandbox;
import dev.gangway.launcher.broker.CallBroker;
import dev.gangway.launcher.broker.Denial;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What one program's sandbox has refused it, as TOML: a comment for each thing, and the {@code sandbox} line that would allow them. */
final class DenialReport {
    private static final int MOST_DENIALS = 200;

    /** A folder as deep as /var/lib/wiki belongs to one application, which will want the other files in it too. */
    private static final int APPLICATION_DEPTH = 3;

    private final String name;
    private final Sandbox stated;
    private final SitePaths site;
    private final Predicate<Path> ownSocket;
    private final Set<Denial> denials = new LinkedHashSet<>();

    DenialReport(String name, Sandbox stated, SitePaths site, Predicate<Path> ownSocket) {
        this.name = name;
        this.stated = stated;
        this.site = site;
        this.ownSocket = ownSocket;
    }

    synchronized void add(Denial denial) {
        // Every process has its own folder in /proc, so those are told of as one.
        boolean ofProcess =
                denial instanceof Denial.Read read && read.path().toString().matches("(?s)/proc/\\d+(/.*)?");
        if (denials.size() < MOST_DENIALS) {
            denials.add(ofProcess ? new Denial.Read(Path.of("/proc/self")) : denial);
        }
    }

    synchronized String text() {
        Set<Path> withheld = site.withheld();
        List<Path> read = new ArrayList<>(stated.read());
        List<Path> write = new ArrayList<>(stated.write());
        List<Path> sockets = new ArrayList<>(stated.sockets());
        List<String> lines = new ArrayList<>();
        for (Denial denial : denials) {
            if (denial instanceof Denial.Read refused) {
                Path path = refused.path();
                lines.add(grant("read", path, obstacle(path, withheld), () -> read.add(widened(path, withheld))));
            } else if (denial instanceof Denial.Write refused) {
                Path path = refused.path();
                lines.add(grant("write", path, obstacle(path, withheld), () -> write.add(path)));
            } else if (denial instanceof Denial.Socket refused) {
                Path path = refused.path();
                Optional<String> own = Optional.of("it is the daemon's own").filter(why -> ownSocket.test(path));
                lines.add(grant("connect to", path, own, () -> sockets.add(path)));
            } else {
                lines.add("#   use the network");
            }
        }
        if (lines.isEmpty()) {
            return comment(name + " was refused no file, no socket and no use of the network.") + "\n";
        }
        read.removeIf(path -> write.stream().anyMatch(path::startsWith));
        String keys = Stream.of(
                        list("read", read),
                        list("write", write),
                        list("sockets", sockets),
                        stated.network() || denials.contains(new Denial.Network()) ? "network = true" : "",
                        stated.tmp() ? "" : "tmp = false",
                        stated.weaker() ? "weaker = true" : "")
                .filter(key -> !key.isEmpty())
                .collect(joining(", "));
        return comment(name + " was not allowed to:") + "\n" + String.join("\n", lines) + "\n"
                + (denials.size() < MOST_DENIALS ? "" : "#   and perhaps more\n")
                + "sandbox = " + (keys.isEmpty() ? "true" : "{ " + keys + " }") + "\n";
    }

    private String grant(String verb, Path path, Optional<String> obstacle, Runnable add) {
        if (obstacle.isEmpty()) {
            add.run();
        }
        return comment("  " + verb + " " + site.display(path)
                + obstacle.map(why -> " (left out below, since " + why + ")").orElse(""));
    }

    private static Optional<String> obstacle(Path path, Set<Path> withheld) {
        if (withheld.stream().anyMatch(path::startsWith)) {
            return Optional.of("no confined program may reach it");
        } else if (CallBroker.SHARED_FOLDERS.contains(path)) {
            return Optional.of("all programs share it; have this one use $TMPDIR, or add the folder yourself");
        } else if (withheld.stream().anyMatch(each -> each.startsWith(path))) {
            return Optional.of("it holds the site's own files; give the program a folder of its own");
        } else if (path.startsWith("/proc/self")) {
            return Optional.of("only all of /proc can be granted, and most programs do without");
        }
        return Optional.empty();
    }

    /** The folder of a file that was to be read, if that is one application's. */
    private static Path widened(Path path, Set<Path> withheld) {
        Path folder = path.resolveSibling("");
        boolean ofOneApplication = folder.getNameCount() >= APPLICATION_DEPTH
                && !path.startsWith("/proc")
                && !path.startsWith("/sys")
                && obstacle(folder, withheld).isEmpty();
        return Files.isRegularFile(path) && ofOneApplication ? folder : path;
    }

    /** Leaves out each path that lies within another. */
    private String list(String key, List<Path> paths) {
        Set<Path> all = new HashSet<>(paths);
        return paths.isEmpty()
                ? ""
                : paths.stream()
                        .distinct()
                        .filter(path -> all.stream().noneMatch(other -> path.startsWith(other) && !path.equals(other)))
                        .map(path -> "\"" + escape(site.display(path), "\"\\") + "\"")
                        .collect(joining(", ", key + " = [", "]"));
    }

    private static String comment(String text) {
        return "# " + escape(text, "");
    }

    /** A program chooses these names, so no control character may reach the terminal or end a line. */
    private static String escape(String text, String special) {
        StringBuilder escaped = new StringBuilder();
        text.chars()
                .forEach(c -> escaped.append(
                        Character.isISOControl(c) || special.indexOf(c) >= 0
                                ? String.format(Locale.ROOT, "\\u%04X", c)
                                : String.valueOf((char) c)));
        return escaped.toString();
    }
}
