package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.internal.status.PortholeStatus;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.pgi.settings.PortholeSettings;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The site's portholes by key. It replaces them as their files, the settings and the portlets change. */
public final class PortholeRegistry {
    private static final Logger LOG = LoggerFactory.getLogger(PortholeRegistry.class);

    private final Site site;
    private final PortholeFactory factory;
    private final Consumer<Key> onReplaced;
    private final RouteIncludeChains routeInclude;

    /** The portlets in the order of their registration. While one is being replaced there are two with its key, and the later one counts. */
    private final Map<Long, LivePortlet> portlets = new TreeMap<>();

    private final PortholeKinds kinds = new PortholeKinds();
    private Map<Key, Porthole> portholes = Map.of();
    private List<Problem> strays = List.of();
    private volatile Map<Key, PipeChain> chains = Map.of();
    private volatile Map<Key, String> takenKeys = Map.of();
    private boolean retired;

    /**
     * Makes the registry. {@code onReplaced} is called with the key of each porthole that is replaced or removed, since
     * its products are then out of date.
     */
    public PortholeRegistry(Site site, PortholeFactory factory, Consumer<Key> onReplaced) {
        this.site = site;
        this.factory = factory;
        this.onReplaced = onReplaced;
        this.routeInclude = new RouteIncludeChains(factory);
        refresh();
    }

    /**
     * Returns the current chains as an immutable map. A page uses one such map throughout, so an edit never applies to
     * half of it.
     */
    public Map<Key, PipeChain> chains() {
        return chains;
    }

    /** Returns the keys of the portholes that are no portlets, each with the name of what has it. */
    public Map<Key, String> takenKeys() {
        return takenKeys;
    }

    public List<PortholeStatus> status() {
        Stream<PortholeStatus> ifUsed = routeInclude.status().stream();
        return Stream.concat(chains.values().stream().map(PipeChain::status), ifUsed)
                .sorted(Comparator.comparing(PortholeStatus::key))
                .toList();
    }

    /** Returns the chains that answer the includes which have {@code pgi-src}. */
    public RouteIncludeChains routeInclude() {
        return routeInclude;
    }

    public synchronized void add(LivePortlet portlet, long rank) {
        portlets.put(rank, portlet);
        refresh();
    }

    public synchronized void remove(long rank) {
        portlets.remove(rank);
        refresh();
    }

    public synchronized void add(PortholeKind kind) {
        kinds.add(kind);
        refresh();
    }

    public synchronized void remove(PortholeKind kind) {
        kinds.remove(kind);
    }

    /**
     * Scans for portholes again, and replaces those that have changed. It reads files, so it must not be called on an
     * event loop.
     */
    public synchronized void refresh() {
        if (retired) {
            return;
        }
        try {
            PortholeScanner scanner = new PortholeScanner(site, site.settings(), portlets.values(), kinds);
            report(scanner.problems());
            renew(scanner.definitions());
            takenKeys = scanner.takenKeys();
        } catch (IOException e) {
            report(List.of(Problem.error(
                    new Place("portholes", 0), "it cannot be read (" + e + ")", "let Gangway's user read it")));
        }
    }

    /** Returns every problem with the portholes, and with the routes and includes that name them. */
    public synchronized List<Problem> check() {
        refresh();
        PortholeCheck check = new PortholeCheck(site.settings(), portholes, factory::obstacleToWarming);
        return Stream.concat(strays.stream(), check.problems().stream()).toList();
    }

    public synchronized void retire() {
        retired = true;
        kinds.retire();
        portholes.values().forEach(porthole -> porthole.producer().retire());
    }

    private void renew(Map<Key, PortholeDefinition> definitions) {
        Map<Key, Porthole> before = portholes;
        Map<Key, Porthole> now = new TreeMap<>();
        definitions.forEach((key, definition) -> {
            Porthole old = before.get(key);
            now.put(
                    key,
                    old != null
                                    && old.definition().equals(definition)
                                    && !old.modules().haveChanged()
                            ? old
                            : make(definition));
        });
        if (now.equals(before)) {
            return;
        }
        portholes = now;
        Map<Key, PipeChain> old = chains;
        Map<Key, PipeChain> linked = new HashMap<>();
        now.forEach((key, porthole) -> {
            List<Porthole> links = Stream.concat(
                            Stream.of(porthole),
                            porthole.settings().pipes().stream().map(this::pipe))
                    .toList();
            PipeChain kept = old.get(key);
            linked.put(key, kept == null ? factory.chain(links) : relink(kept, links));
        });
        chains = Collections.unmodifiableMap(linked);
        old.forEach((key, chain) -> {
            PipeChain next = linked.get(key);
            if (next == null || !next.version().equals(chain.version())) {
                onReplaced.accept(key);
            }
        });
        before.values().stream()
                .filter(porthole -> !porthole.equals(now.get(porthole.key())))
                .forEach(porthole -> porthole.producer().retire());
    }

    /** Returns the chain that follows {@code old}. It keeps the cached products if no edit has changed what they would be. */
    private PipeChain relink(PipeChain old, List<Porthole> links) {
        if (sameLinks(old.links(), links)) {
            return old;
        }
        Porthole generator = links.get(0);
        Optional<List<String>> keys = old.links().get(0).definition().changedKeys(generator.definition());
        if (keys.isPresent() && !keys.get().isEmpty()) {
            LOG.info(
                    "porthole {}: its cached products are dropped, since an edit has changed {}",
                    generator.key(),
                    Units.list(keys.get()));
        } else if (keys.isPresent() && sameLinks(pipesOf(old.links()), pipesOf(links))) {
            return old.continuedBy(links);
        }
        return factory.chain(links);
    }

    private static List<Porthole> pipesOf(List<Porthole> links) {
        return links.subList(1, links.size());
    }

    /**
     * Tells whether two chains have the same links. The stand-in for a missing pipe is a new object after each scan, so
     * it is compared by its definition.
     */
    private static boolean sameLinks(List<Porthole> these, List<Porthole> those) {
        Function<Porthole, Object> identity =
                link -> link.producer() instanceof BrokenPorthole ? link.definition() : link;
        return these.stream()
                .map(identity)
                .toList()
                .equals(those.stream().map(identity).toList());
    }

    private Porthole pipe(Key key) {
        Porthole pipe = portholes.get(key);
        if (pipe != null) {
            return pipe;
        }
        Problem missing = Problem.error(Settings.PLACE, "there is no such porthole", "add it, or correct pipes");
        return factory.make(new PortholeDefinition(
                key, new PortholeDefinition.Unusable(missing), PortholeSettings.DEFAULT, Map.of()));
    }

    private Porthole make(PortholeDefinition definition) {
        Porthole porthole = factory.make(definition);
        if (porthole.producer() instanceof BrokenPorthole broken
                && broken.problem().isError()) {
            log(broken.problem());
        }
        return porthole;
    }

    private void report(List<Problem> problems) {
        problems.stream().filter(problem -> !strays.contains(problem)).forEach(this::log);
        strays = problems;
    }

    private void log(Problem problem) {
        if (site.purpose() == Site.Purpose.SERVE) {
            LOG.warn("{}", problem);
        }
    }
}
