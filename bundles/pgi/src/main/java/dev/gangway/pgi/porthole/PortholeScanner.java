package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.process.Interpreters;
import dev.gangway.internal.process.ProgramFiles;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.pgi.settings.PortholeSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the portholes in {@code portholes/}, in the settings and among the portlets. It reads files, so it must not be
 * used on an event loop.
 */
final class PortholeScanner {
    /** Matches the names of hidden files, and of the backups that editors and package managers leave beside a file. */
    static final Pattern LITTER = Pattern.compile("[.#].*|.*(~|\\.(bak|orig|rej|swp|tmp|dpkg-\\w+))");

    private final Site site;
    private final Map<String, Path> interpreters;
    private final Map<Key, List<PortholeDefinition.Source>> sources = new TreeMap<>();
    /** Files that are not executable. They may be data or modules, so they claim a key only if nothing else does. */
    private final Map<Key, PortholeDefinition.Source> bystanders = new HashMap<>();

    private final Map<Key, String> takenKeys = new HashMap<>();
    private final List<Problem> problems = new ArrayList<>();
    private final Map<Key, PortholeDefinition> definitions = new TreeMap<>();

    /**
     * Scans for portholes.
     *
     * @throws IOException if {@code portholes/} exists but cannot be read. Treating it as empty would remove every
     *     porthole from the site
     */
    PortholeScanner(Site site, Settings settings, Collection<LivePortlet> portlets, PortholeKinds kinds)
            throws IOException {
        this.site = site;
        this.interpreters = Interpreters.shared(settings.table());
        Set<Path> named = new HashSet<>();
        PortholeSettings.of(settings).forEach((key, table) -> table.program().ifPresent(program -> {
            named.add(program);
            add(key, named(program, table.place()));
        }));
        PortholeSettings.of(settings)
                .forEach((key, table) -> kinds.sources(table.table()).forEach(source -> add(key, source)));
        for (Path file : list(site.home().resolve("portholes"))) {
            Key key = keyOf(file).orElse(null);
            boolean namedAlready = key != null
                    && named.contains(file)
                    && PortholeSettings.of(settings, key).program().equals(Optional.of(file));
            if (key != null && !namedAlready) {
                found(key, file);
            } else if (key == null && !named.contains(file) && (isTemplate(file) || Files.isExecutable(file))) {
                problems.add(Problem.warning(
                        place(file),
                        "the file's name is not a valid porthole name",
                        "use only letters, digits, minus and underscore before the extension"));
            }
        }
        sources.forEach((key, rivals) -> takenKeys.put(key, rivals.get(0).name()));
        Map<Key, LivePortlet> newest = new HashMap<>();
        portlets.forEach(portlet -> newest.put(portlet.key(), portlet));
        newest.values().forEach(this::addPortlet);
        bystanders.forEach((key, source) -> sources.putIfAbsent(key, List.of(source)));
        sources.forEach((key, rivals) -> define(key, only(key, rivals), PortholeSettings.of(settings, key)));
    }

    /** A portlet gives way to the site's own porthole, which would otherwise stop working too. */
    private void addPortlet(LivePortlet portlet) {
        String owner = takenKeys.get(portlet.key());
        if (owner == null) {
            add(portlet.key(), new PortholeDefinition.Service(portlet));
        } else {
            problems.add(Problem.error(
                    new Place(owner, 0),
                    "it has the key " + portlet.key() + ", so " + portlet.name() + " is not used",
                    "rename or remove one of them"));
        }
    }

    private void define(Key key, PortholeDefinition.Source source, PortholeSettings settings) {
        WatchedFiles watched = new WatchedFiles(settings.watch(), site);
        watched.mistakes().forEach(mistake -> {
            int remedy = mistake.lastIndexOf("; ");
            problems.add(Problem.warning(
                    settings.table().place("watch"), mistake.substring(0, remedy), mistake.substring(remedy + 2)));
        });
        definitions.put(key, new PortholeDefinition(key, source, settings, watched.stamps()));
    }

    Map<Key, PortholeDefinition> definitions() {
        return definitions;
    }

    /** Returns the keys that the site's files and settings claim, each with the name of what claims it. */
    Map<Key, String> takenKeys() {
        return takenKeys;
    }

    /** Returns the problems with portlets and files that could not become portholes, and with {@code watch} patterns. */
    List<Problem> problems() {
        return problems;
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(file ->
                            !LITTER.matcher(String.valueOf(file.getFileName())).matches())
                    .filter(Files::isRegularFile)
                    .sorted()
                    .toList();
        } catch (NoSuchFileException none) {
            return List.of();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private static Optional<Key> keyOf(Path file) {
        String name = String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "");
        return Key.isValid(name) ? Optional.of(new Key(name)) : Optional.empty();
    }

    private void found(Key key, Path file) {
        if (isTemplate(file) || Files.isExecutable(file)) {
            add(key, file(file));
        } else if (interpreterOf(file).isPresent() && !ProgramFiles.looksLikeOne(file)) {
            bystanders.put(key, file(file));
        } else {
            Problem.Severity severity =
                    ProgramFiles.looksLikeOne(file) ? Problem.Severity.ERROR : Problem.Severity.WARNING;
            bystanders.put(
                    key,
                    new PortholeDefinition.Unusable(
                            new Problem(severity, place(file), "not executable", "run chmod +x on it")));
        }
    }

    private PortholeDefinition.Source named(Path program, Place table) {
        if (!Files.isRegularFile(program)) {
            return new PortholeDefinition.Unusable(
                    Problem.error(table, program + " is not a file", "correct the program's path"));
        }
        return isTemplate(program)
                        || Files.isExecutable(program)
                        || interpreterOf(program).isPresent()
                ? file(program)
                : new PortholeDefinition.Unusable(
                        Problem.error(place(program), "not executable", "run chmod +x on it"));
    }

    private PortholeDefinition.Source only(Key key, List<PortholeDefinition.Source> rivals) {
        if (rivals.size() == 1) {
            return rivals.get(0);
        }
        String cause = "it has the key " + key + ", and so has " + rivals.get(1).name();
        return new PortholeDefinition.Unusable(
                Problem.error(new Place(rivals.get(0).name(), 0), cause, "rename or remove one of them"));
    }

    private void add(Key key, PortholeDefinition.Source source) {
        sources.computeIfAbsent(key, same -> new ArrayList<>()).add(source);
    }

    private PortholeDefinition.File file(Path file) {
        return new PortholeDefinition.File(site.display(file), file, FileStamp.of(file), interpreterOf(file));
    }

    /**
     * Returns the interpreter for a file that cannot be executed directly. A file that can be is started directly,
     * because it may speak PGI and an interpreter would put it in CGI mode.
     */
    private Optional<Path> interpreterOf(Path file) {
        return Interpreters.of(file, interpreters)
                .filter(interpreter ->
                        !Files.isExecutable(file) || ProgramFiles.obstacle(file).isPresent());
    }

    private Place place(Path file) {
        return new Place(site.display(file), 0);
    }

    private static boolean isTemplate(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".html");
    }
}
