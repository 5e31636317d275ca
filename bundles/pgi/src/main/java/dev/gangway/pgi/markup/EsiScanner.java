package dev.gangway.pgi.markup;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.pgi.wire.Arguments;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.UrlReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Splits a response at its ESI tags, into the same kinds of part that PGI's tags produce. All other bytes stay as they
 * are.
 */
public final class EsiScanner {
    private static final int MOST_TAGS = 100_000;
    private static final int DEEPEST_TRY = 32;
    private static final int MOST_OMISSIONS = 8;

    /**
     * An estimate of the heap that the objects for one tag and the text before it take, not counting the text itself.
     */
    private static final int TAG_BYTES = 700;

    /** Matches the start of a URL whose quotes were escaped for JSON or HTML, or were made curly by an editor. */
    private static final Pattern STRAY_QUOTE = Pattern.compile("[\\\\\"'\u2018-\u201f\u2033]");

    private static final Key INCLUDE = new Key("esi-include");
    private static final Key TRY = new Key("esi-try");

    private final byte[] bytes;
    private final String base;
    private final MemoryAccount memory;
    private final EsiLexer tags;
    private final Set<Omission> omissions = new LinkedHashSet<>();

    private long footprint;
    private int textStart;
    private int found;
    private int line = 1;
    private int counted;

    /** The parts of a response, with a note on each tag that is not obeyed. */
    public record Scanned(Markup markup, List<Omission> omissions) {}

    /**
     * Counts the includes of one fragment, which are numbered from 1. An {@code esi:attempt} is a fragment of its own.
     */
    private static final class Scope {
        int includes;
    }

    private EsiScanner(byte[] bytes, boolean ssi, String base, MemoryAccount memory) {
        this.bytes = bytes;
        this.base = base;
        this.memory = memory;
        this.tags = new EsiLexer(bytes, ssi);
        this.footprint = bytes.length;
    }

    /**
     * Scans a response. The result is empty if it has no tags. A {@link Failure} is thrown only if the tags exceed the
     * limits on their number or depth.
     *
     * @param ssi whether SSI's {@code #include} is obeyed too
     * @param base the response's own path and query, against which relative URLs are resolved
     */
    public static Optional<Scanned> scan(byte[] bytes, boolean ssi, String base, MemoryAccount memory) {
        EsiScanner scanner = new EsiScanner(bytes, ssi, base, memory);
        Scope scope = new Scope();
        List<Markup.Part> parts = scanner.partsUntil("", scope, 0);
        if (scanner.tags.unfinished) {
            scanner.omit("an ESI tag is never ended, so the rest is sent as it is");
        }
        return scanner.found == 0 && scanner.omissions.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        new Scanned(markup(parts, bytes, scope, scanner.footprint), List.copyOf(scanner.omissions)));
    }

    /** Tells whether a whole document has an ESI or SSI tag before its {@code <body>}. */
    public static boolean hasTagInHead(byte[] document, boolean ssi) {
        EsiLexer esi = new EsiLexer(document, ssi);
        TagScanner html = new TagScanner(document, 0, document.length);
        boolean any = esi.next();
        while (any && html.next()) {
            if (html.opens("body")) {
                return esi.start < html.start();
            }
        }
        return false;
    }

    private static Markup markup(List<Markup.Part> parts, byte[] source, Scope scope, long footprint) {
        return new Markup(
                parts, ByteBuffer.wrap(source), scope.includes, footprint, Optional.empty(), Optional.empty());
    }

    /**
     * Returns the parts up to the end tag of {@code element}, or up to the end of the text if {@code element} is empty.
     */
    private List<Markup.Part> partsUntil(String element, Scope scope, int depth) {
        List<Markup.Part> parts = new ArrayList<>();
        while (tags.next()) {
            if (!element.isEmpty() && tags.is(EsiLexer.Kind.CLOSING, element)) {
                cut(parts);
                return List.copyOf(parts);
            }
            take(parts, scope, depth);
        }
        if (!element.isEmpty()) {
            omit("an esi:" + element + " is never closed");
        }
        addText(parts, bytes.length);
        textStart = bytes.length;
        return List.copyOf(parts);
    }

    private void take(List<Markup.Part> parts, Scope scope, int depth) {
        boolean opens = tags.kind == EsiLexer.Kind.OPENING;
        if (tags.kind == EsiLexer.Kind.BROKEN) {
            omit("the include on line " + currentLine()
                    + " is sent as it is, because its URL has no closing quote; add one");
        } else if (tags.kind == EsiLexer.Kind.SSI) {
            takeSsi(parts, scope);
        } else if (opens && tags.name.equals("include")) {
            cut(parts);
            parts.addAll(include(scope));
        } else if (opens && tags.name.equals("remove")) {
            cut(parts);
            skipRemoved();
        } else if (opens && tags.name.equals("try")) {
            cut(parts);
            parts.add(attempt(scope, depth + 1));
        } else if (tags.kind == EsiLexer.Kind.MARKER || tags.name.equals("comment") || tags.name.equals("include")) {
            cut(parts);
        } else if (opens) {
            omit("esi:" + Octets.text(tags.name) + " is not supported here, and is sent as it is");
        }
    }

    private void takeSsi(List<Markup.Part> parts, Scope scope) {
        if (tags.name.equals("include") && tags.attributes.containsKey("virtual")) {
            cut(parts);
            url(tags.attributes.get("virtual")).ifPresent(url -> parts.add(include(url, List.of(), true, scope)));
        } else {
            omit("the SSI directive #" + Octets.text(tags.name)
                    + " is sent as it is, because only #include virtual is supported");
        }
    }

    /** Returns the include of the current tag, or nothing if neither its src nor its alt is a URL. */
    private List<Markup.Part> include(Scope scope) {
        boolean required = !"continue".equalsIgnoreCase(tags.attributes.get("onerror"));
        String alt = tags.attributes.getOrDefault("alt", "");
        List<Markup.Part> other = alt.isBlank()
                ? List.of()
                : url(alt).stream()
                        .<Markup.Part>map(url -> include(url, List.of(), required, scope))
                        .toList();
        return url(tags.attributes.getOrDefault("src", ""))
                .map(url -> List.<Markup.Part>of(include(url, other, required && other.isEmpty(), scope)))
                .orElse(other);
    }

    /** Reads the URL in an attribute. A malformed one is reported and left out, since no request could succeed for it. */
    private Optional<EsiTag.Url> url(String attribute) {
        String text = attribute.strip();
        UrlReference url = UrlReference.parse(text);
        Optional<String> mistake = mistakeIn(text, url);
        if (mistake.isPresent()) {
            omit("the include on line " + currentLine() + " is left out, because " + mistake.get());
            return Optional.empty();
        } else if (text.contains("$(")) {
            omit("ESI's variables are not supported, so an include's URL is asked for as it is written");
        } else if (text.contains("&#")) {
            omit("the URL of the include on line " + currentLine()
                    + " is cut off at an invalid character reference (&#); correct it");
        }
        return Optional.of(EsiTag.Url.of(url, base));
    }

    private static Optional<String> mistakeIn(String text, UrlReference url) {
        if (text.isEmpty() || text.startsWith("#")) {
            return Optional.of("it has no URL; give it a path such as /news?page=2");
        } else if (STRAY_QUOTE.matcher(Octets.text(text)).lookingAt()) {
            return Optional.of("the quotes around its URL are escaped or curly; write plain ones");
        } else if (!url.isHttp()) {
            return Optional.of("its URL has a scheme other than http; put ./ before a relative path that has a colon");
        } else if (Percent.decode(url.path()).indexOf(0) >= 0) {
            return Optional.of("its path has a NUL; remove it");
        }
        return Optional.empty();
    }

    private Include include(EsiTag.Url url, List<Markup.Part> fallback, boolean required, Scope scope) {
        String target = new RequestTarget(url.spelling(), url.query()).toString();
        long bytes = 3L * target.length() + url.written().toString().length();
        footprint += bytes;
        memory.charge(bytes);
        return new Include(
                INCLUDE,
                new Arguments(List.of(new Position.Argument(Position.SOURCE, target))),
                fallback,
                ++scope.includes,
                currentLine(),
                Optional.empty(),
                true,
                Optional.of(new EsiTag(url, required)));
    }

    private void skipRemoved() {
        boolean closed = tags.selfClosed;
        while (!closed && tags.next()) {
            closed = tags.is(EsiLexer.Kind.CLOSING, "remove");
        }
        if (!closed) {
            omit("an esi:remove is never closed, so all that follows it is removed");
        }
        textStart = closed ? tags.end : bytes.length;
    }

    /**
     * Reads the rest of an {@code esi:try}. The result is an include whose content is the {@code esi:attempt}, and
     * whose fallback is the {@code esi:except}.
     */
    private Include attempt(Scope scope, int depth) {
        if (depth > DEEPEST_TRY) {
            throw new Failure(502, "its esi:try nest over " + DEEPEST_TRY + " deep; flatten them");
        }
        int first = currentLine();
        Scope inner = new Scope();
        List<Markup.Part> attempt = new ArrayList<>();
        List<Markup.Part> except = new ArrayList<>();
        boolean closed = tags.selfClosed;
        while (!closed && tags.next()) {
            closed = tags.is(EsiLexer.Kind.CLOSING, "try");
            boolean attempts = tags.is(EsiLexer.Kind.OPENING, "attempt");
            if (closed || attempts || tags.is(EsiLexer.Kind.OPENING, "except")) {
                if (new HtmlBytes(bytes, tags.start).skipSpace(textStart) < tags.start) {
                    omit("text inside an esi:try but outside its esi:attempt and esi:except is left out");
                }
                cut(new ArrayList<>());
                if (!closed && !tags.selfClosed) {
                    (attempts ? attempt : except).addAll(partsUntil(tags.name, attempts ? inner : scope, depth));
                }
            }
        }
        if (!closed) {
            omit("an esi:try is never closed, so all that follows it is left out");
            textStart = bytes.length;
        }
        EsiTag.Attempt content = new EsiTag.Attempt(markup(List.copyOf(attempt), new byte[0], inner, 0));
        return new Include(
                TRY,
                List.of(),
                List.copyOf(except),
                ++scope.includes,
                first,
                Optional.empty(),
                true,
                Optional.of(new EsiTag(content, false)));
    }

    /** Adds the text before the current tag to {@code parts}, and skips the tag itself. */
    private void cut(List<Markup.Part> parts) {
        if (++found > MOST_TAGS) {
            throw new Failure(502, "it has over " + MOST_TAGS + " ESI tags; make fewer, larger fragments");
        }
        memory.charge(TAG_BYTES);
        footprint += TAG_BYTES;
        addText(parts, tags.start);
        textStart = tags.end;
    }

    private void addText(List<Markup.Part> parts, int end) {
        if (end > textStart) {
            parts.add(new TextSlice(bytes, textStart, end));
        }
    }

    private void omit(String why) {
        if (omissions.size() < MOST_OMISSIONS) {
            omissions.add(new Omission(why, true));
        }
    }

    private int currentLine() {
        for (; counted < tags.start; counted++) {
            line += bytes[counted] == '\n' ? 1 : 0;
        }
        return line;
    }
}
