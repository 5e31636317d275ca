package dev.gangway.pgi.markup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.pgi.wire.Arguments;
import dev.gangway.pgi.wire.Position;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jsoup.parser.Parser;
import org.jspecify.annotations.Nullable;

/** Splits HTML at its {@code <pgi-include>} and {@code <pgi-head>} tags. Every other byte stays as it is. */
public final class IncludeScanner {
    private static final int MOST_TAGS = 100_000;
    private static final int DEEPEST_FALLBACK = 32;
    private static final int LONGEST_ID = 100;
    private static final Key ID = new Key("pgi-id");
    private static final Key UNNAMED = new Key("unnamed");

    /** Estimates of the heap that the objects for one tag and for one attribute take, not counting their text. */
    private static final int TAG_BYTES = 300;

    private static final int ATTRIBUTE_BYTES = 160;

    private final byte[] html;
    /** The account that parsed tags are charged to. It is null if PGI's tags are treated as plain text. */
    private final @Nullable MemoryAccount memory;

    private long footprint;
    private final TagScanner tags;
    /**
     * The parts that have been read and not yet moved into a fallback. An open include is followed here by the parts of
     * its fallback so far.
     */
    private final List<Markup.Part> parts = new ArrayList<>();

    private final Deque<Open> open = new ArrayDeque<>();
    private final NavigableSet<String> ids = new TreeSet<>();
    private int titleStart = -1;
    private Optional<Markup.Range> title = Optional.empty();
    private int textStart;
    private int found;
    private int includes;
    private int line = 1;
    private int counted;

    /**
     * An include whose end tag has not been read. {@code index} is its place in the parts, and {@code depth} is how
     * deeply fallbacks nest inside it.
     */
    private record Open(int index, int depth) {}

    private IncludeScanner(byte[] html, @Nullable MemoryAccount memory) {
        this.memory = memory;
        this.footprint = html.length;
        this.html = html;
        this.tags = new TagScanner(html, 0, html.length);
    }

    /**
     * Scans HTML. A {@link Failure} is thrown only if the tags exceed the limits on their number or depth. Any other
     * mistake affects only the include that has it.
     */
    public static Markup scan(byte[] html) {
        try (MemoryAccount briefly = MemoryBudget.HEAP.openUncut()) {
            return scan(html, briefly);
        }
    }

    /** Scans HTML, and charges each tag to {@code memory} before parsing it. */
    public static Markup scan(byte[] html, MemoryAccount memory) {
        return scan(html, memory, offset -> false);
    }

    /** Scans HTML as above, but treats a tag as plain text if {@code inert} accepts the offset at which it starts. */
    public static Markup scan(byte[] html, MemoryAccount memory, IntPredicate inert) {
        return new IncludeScanner(html, memory).scan(inert);
    }

    static Markup scanInert(byte[] html) {
        return new IncludeScanner(html, null).scan(offset -> true);
    }

    private Markup scan(IntPredicate inert) {
        while (tags.next()) {
            if (inert.test(tags.start()) || tags.opens("title") || tags.closes("title")) {
                markTitle();
            } else if (tags.opens("pgi-include")) {
                cut();
                if (!tags.isSelfClosed()) {
                    open.push(new Open(parts.size(), 0));
                }
                parts.add(include());
            } else if (tags.closes("pgi-include") && !open.isEmpty()) {
                cut();
                close(open.pop());
            } else if (tags.opens("pgi-head")) {
                cut();
                parts.add(new Markup.HeadSlot());
            } else if (tags.closes("pgi-head")) {
                cut();
            }
        }
        addText(html.length);
        return new Markup(List.copyOf(parts), ByteBuffer.wrap(html), includes, footprint, title, tags.unfinished());
    }

    private void markTitle() {
        if (title.isPresent() || !open.isEmpty() || !tags.isOfDocument()) {
            return;
        }
        if (tags.opens("title") && titleStart < 0) {
            endText(tags.start());
            titleStart = parts.size();
        } else if (tags.closes("title") && titleStart >= 0) {
            endText(tags.end());
            title = Optional.of(new Markup.Range(titleStart, parts.size()));
        }
    }

    private void endText(int end) {
        addText(end);
        textStart = end;
    }

    /** Adds the text before the current tag to the parts, and skips the tag itself. */
    private void cut() {
        if (++found > MOST_TAGS) {
            throw new Failure(502, "it has over " + MOST_TAGS + " PGI tags; make fewer, larger fragments");
        }
        long kept = TAG_BYTES + (long) ATTRIBUTE_BYTES * tags.attributeCount() + 2L * (tags.end() - tags.start());
        // The charge is tripled because the attributes are copied into two temporary maps while they are parsed.
        requireNonNull(memory).charge(3 * kept);
        footprint += kept;
        addText(tags.start());
        textStart = tags.end();
    }

    private void addText(int end) {
        if (end > textStart) {
            parts.add(new TextSlice(html, textStart, end));
        }
    }

    private void close(Open include) {
        if (include.depth() >= DEEPEST_FALLBACK) {
            throw new Failure(502, "its fallbacks nest over " + DEEPEST_FALLBACK + " deep; flatten them");
        }
        List<Markup.Part> fallback = parts.subList(include.index() + 1, parts.size());
        Include closed = ((Include) parts.get(include.index())).closedAround(fallback);
        fallback.clear();
        parts.set(include.index(), closed);
        if (!open.isEmpty()) {
            Open outer = open.pop();
            open.push(new Open(outer.index(), Math.max(outer.depth(), include.depth() + 1)));
        }
    }

    private Include include() {
        Map<Key, String> attributes = new LinkedHashMap<>();
        List<String> mistakes = new ArrayList<>();
        tags.attributes().forEach((name, value) -> {
            if (Key.isValid(name)) {
                attributes.putIfAbsent(new Key(name), decodeEntities(value));
            } else {
                mistakes.add("the argument " + name
                        + " has an invalid name; use only letters, digits, minus and underscore");
            }
        });
        Optional<Key> id = Optional.ofNullable(attributes.remove(ID)).flatMap(text -> id(text, mistakes));
        if (attributes.containsKey(Position.SOURCE)) {
            return source(attributes, id, mistakes);
        }
        String name = requireNonNullElse(attributes.remove(new Key("pgi-name")), "");
        if (!Key.isValid(name)) {
            mistakes.add(
                    name.isEmpty()
                            ? "an include has no pgi-name; add one, or a pgi-src"
                            : "the name \"" + name
                                    + "\" is not valid; use only letters, digits, minus and underscore, in straight quotes");
        }
        List<Position.Argument> arguments = new ArrayList<>();
        attributes.forEach((key, value) -> {
            if (key.text().startsWith("pgi-")) {
                mistakes.add("the argument " + key + " starts with pgi-, which is reserved; rename it");
            }
            arguments.add(new Position.Argument(key, Octets.of(value)));
        });
        return include(Key.isValid(name) ? new Key(name) : UNNAMED, arguments, id, mistakes);
    }

    /** The parts of an id are joined by minus, so {@code a-1} could not be told from the first include of {@code a}, nor {@code 2} from an ordinal. */
    private Optional<Key> id(String text, List<String> mistakes) {
        String id = Key.fold(text);
        if (!Key.isValid(text) || id.length() > LONGEST_ID || !Character.isLetter(id.charAt(0))) {
            mistakes.add("an include's pgi-id is not a name; start it with a letter, and use at most " + LONGEST_ID
                    + " letters, digits, minus and underscore");
            return Optional.empty();
        }
        Optional<String> rival = IntStream.rangeClosed(1, id.length())
                .filter(end -> end == id.length() || id.charAt(end) == '-')
                .mapToObj(end -> id.substring(0, end))
                .filter(ids::contains)
                .findFirst()
                .or(() -> Optional.ofNullable(ids.ceiling(id + "-")).filter(longer -> longer.startsWith(id + "-")));
        if (rival.isPresent()) {
            mistakes.add("the pgi-id " + id + " cannot be told from the earlier " + rival.get()
                    + "; give each include a name that does not start with another's and a minus");
            return Optional.empty();
        }
        ids.add(id);
        return Optional.of(new Key(id));
    }

    private Include source(Map<Key, String> attributes, Optional<Key> id, List<String> mistakes) {
        String url = requireNonNull(attributes.get(Position.SOURCE)).strip();
        if (url.isEmpty()) {
            mistakes.add("an include's pgi-src is empty; give it a path such as /news?page=2");
        } else if (attributes.size() > 1) {
            mistakes.add("an include with pgi-src takes no pgi-name and no arguments; put them in the URL's query");
        }
        return include(Position.SOURCE, List.of(new Position.Argument(Position.SOURCE, Octets.of(url))), id, mistakes);
    }

    private Include include(Key name, List<Position.Argument> arguments, Optional<Key> id, List<String> mistakes) {
        return new Include(
                name,
                new Arguments(arguments),
                List.of(),
                ++includes,
                currentLine(),
                mistakes.stream().findFirst(),
                tags.isSelfClosed(),
                Optional.empty(),
                id);
    }

    private static String decodeEntities(String value) {
        return value.indexOf('&') < 0 ? value : Parser.unescapeEntities(value, true);
    }

    private int currentLine() {
        for (; counted < tags.start(); counted++) {
            line += html[counted] == '\n' ? 1 : 0;
        }
        return line;
    }
}
