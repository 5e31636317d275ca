package dev.gangway.api.process;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What a confined program may reach, beside its own folder, the kits, the system's folders and a private TMPDIR.
 *
 * @param read files and folders that it may read and run
 * @param write those that it may also change
 * @param network whether it may use TCP and UDP as a client
 * @param exact real paths where someone untrusted could put a link. Such a path, or one within it, grants nothing outside it.
 * @param sockets the Unix sockets that it may connect to, or folders of them
 * @param weaker whether it may run on a kernel that cannot enforce all of this
 * @param roots the folders, or single programs, among which the program was found, if it was searched for. Its own folder is
 *     granted only if that really lies within one of them as the program starts.
 * @param tmp whether the daemon gives it files of its own in /tmp
 */
public record Sandbox(
        List<Path> read,
        List<Path> write,
        boolean network,
        Set<Path> exact,
        List<Path> sockets,
        boolean weaker,
        List<Path> roots,
        boolean tmp) {
    public static final String KEY = "sandbox";

    /** How the error begins by which a site is refused on a kernel that lacks the means. */
    public static final String UNENFORCEABLE = "the sandbox cannot be enforced";

    private static final Sandbox EMPTY = new Sandbox(List.of(), List.of(), false);
    private static final ValueType<Object> TABLE_OR_FLAG = new ValueType<>(
            "a table, true or false",
            "it like { read = [\"/srv/git\"], write = [\"data\"], network = false }",
            value -> Optional.of(value).filter(given -> given instanceof RawTable || given instanceof Boolean),
            Map.of("type", List.of("object", "boolean")));

    public Sandbox(List<Path> read, List<Path> write, boolean network) {
        this(read, write, network, Set.of());
    }

    public Sandbox(List<Path> read, List<Path> write, boolean network, Set<Path> exact) {
        this(read, write, network, exact, List.of(), false, List.of(), true);
    }

    /** The sandbox that {@code table} names, which replaces an inherited one whole. {@code false} means none. */
    public static Optional<Sandbox> read(SettingsTable table, Optional<Sandbox> inherited) {
        Optional<Object> given = table.get(KEY, TABLE_OR_FLAG);
        if (given.isEmpty() && !table.isOnlyDescribed()) {
            return inherited;
        } else if (given.orElse(null) instanceof Boolean wanted) {
            return wanted ? Optional.of(EMPTY) : Optional.empty();
        }
        return Optional.of(table.table(
                KEY,
                keys -> new Sandbox(
                        paths(keys, "read"),
                        paths(keys, "write"),
                        keys.get("network", ValueType.FLAG).orElse(false),
                        Set.of(),
                        paths(keys, "sockets"),
                        keys.get("weaker", ValueType.FLAG).orElse(false),
                        List.of(),
                        keys.get("tmp", ValueType.FLAG).orElse(true))));
    }

    private static List<Path> paths(SettingsTable keys, String key) {
        return keys.list(key, keys.path().map(path -> keys.expectToExist(key, path)));
    }

    /** The same, with these real paths {@link #exact}. */
    public Sandbox exactly(Set<Path> paths) {
        return new Sandbox(read, write, network, paths, sockets, weaker, roots, tmp);
    }

    /** The same, for a program that was found among these {@link #roots}. */
    public Sandbox foundAmong(List<Path> paths) {
        return new Sandbox(read, write, network, exact, sockets, weaker, List.copyOf(paths), tmp);
    }

    Sandbox alsoReading(Path path) {
        return new Sandbox(
                Stream.concat(read.stream(), Stream.of(path)).toList(),
                write,
                network,
                exact,
                sockets,
                weaker,
                roots,
                tmp);
    }

    String describe(Function<Path, String> display) {
        return Stream.of(
                        read.stream().map(path -> "read " + display.apply(path)),
                        write.stream().map(path -> "write " + display.apply(path)),
                        sockets.stream().map(path -> "connect to " + display.apply(path)),
                        Stream.of(network ? "network" : "no network"),
                        Stream.of("no files in /tmp").filter(words -> !tmp),
                        Stream.of("weaker").filter(word -> weaker))
                .flatMap(Function.identity())
                .collect(joining(", "));
    }
}
