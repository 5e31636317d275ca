package dev.gangway.pgi.markup;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Walks through the tags of HTML as a browser's tokenizer finds them (HTML Standard, 13.2.5). It reports only their
 * positions, so the bytes between them can be passed on unchanged, which a parser that builds a tree cannot do.
 *
 * <p>There is one difference from a browser. PGI's own tags are removed before a browser sees the page, so they are
 * also found inside {@code title} and the other text-only elements, except {@code script}, {@code style} and {@code
 * textarea}.
 */
final class TagScanner {
    private static final List<String> OPAQUE = List.of("script", "style", "textarea");
    private static final List<String> TEXT_ONLY = List.of("title", "iframe", "xmp", "noembed", "noframes", "plaintext");

    private final HtmlBytes html;
    private final ForeignContent foreignContent = new ForeignContent();

    private int at;
    private int start;
    private int nameStart;
    private int nameEnd;
    private int end;
    private int attributeCount;
    private boolean selfClosed;
    private boolean foreign;
    private int templates;

    /** The name of the text-only element that the scanner is inside, and the offset at which its text ends. */
    private String textElement = "";

    private int textEnd;
    private Optional<String> unfinished = Optional.empty();

    TagScanner(byte[] html, int from, int to) {
        this.html = new HtmlBytes(html, to);
        this.at = from;
    }

    /** Moves to the next tag. A comment, a doctype or the like counts as a tag with no name. */
    boolean next() {
        while ((at = html.find('<', at)) < html.limit - 1) {
            start = at++;
            int second = html.at(start + 1);
            nameStart = start + (second == '/' ? 2 : 1);
            if (start < textEnd && !html.matches("pgi-", nameStart)) {
                continue;
            }
            if (HtmlBytes.isLetter(html.at(nameStart))) {
                return element();
            }
            if (second == '!' || second == '?' || (second == '/' && nameStart < html.limit)) {
                return declaration();
            }
        }
        return false;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    String name() {
        return html.text(nameStart, nameEnd).toLowerCase(Locale.ROOT);
    }

    boolean isDeclaration() {
        return nameEnd == nameStart;
    }

    boolean isDoctype() {
        return html.matches("<!doctype", start);
    }

    int attributeCount() {
        return attributeCount;
    }

    boolean isSelfClosed() {
        return selfClosed;
    }

    /** Tells whether the tag belongs to the document itself, and not to SVG, MathML or a {@code template}. */
    boolean isOfDocument() {
        return !foreign && templates <= (opens("template") ? 1 : 0);
    }

    /**
     * Returns the comment, tag or element that was still open at the end of the input. Call this after {@link #next}
     * has returned false.
     */
    Optional<String> unfinished() {
        return unfinished;
    }

    /** Tells whether this is a start tag with the given name, which must be in lower case. */
    boolean opens(String name) {
        return nameStart == start + 1 && isNamed(name);
    }

    boolean closes(String name) {
        return nameStart == start + 2 && isNamed(name);
    }

    boolean opensAny(List<String> names) {
        return firstOpened(names) != null;
    }

    /**
     * Returns the attributes by their names in lower case, with character references left undecoded. If a name is
     * repeated, its first value counts.
     */
    Map<String, String> attributes() {
        Map<String, String> attributes = new LinkedHashMap<>();
        readAttributes(attributes);
        return attributes;
    }

    private boolean declaration() {
        nameEnd = nameStart;
        foreign = foreignContent.isInside();
        int last = html.matches("<!--", start)
                ? html.commentEnd(start)
                : foreignContent.allowsCdata() && html.matches("<![cdata[", start)
                        ? html.cdataEnd(start)
                        : html.find('>', start);
        if (last == html.limit) {
            unfinished = Optional.of("a comment");
        }
        end = Math.min(last + 1, html.limit);
        at = end;
        return true;
    }

    private boolean element() {
        nameEnd = html.skipTo("/>", nameStart);
        end = readAttributes(null);
        if (end > html.limit) {
            unfinished = Optional.of("a tag");
            end = html.limit;
            at = end;
            return false;
        }
        at = end;
        if (start < textEnd) {
            return true;
        }
        // The end tag of an HTML title must not be taken to close an SVG title that surrounds it.
        foreign = !closes(textElement) && foreignContent.enter(this);
        textElement = "";
        if (!foreign) {
            templates = Math.max(0, templates + (opens("template") ? 1 : closes("template") ? -1 : 0));
        }
        passText();
        return true;
    }

    private void passText() {
        String opaque = foreign && selfClosed ? null : firstOpened(OPAQUE);
        String name = opaque != null || foreign ? opaque : firstOpened(TEXT_ONLY);
        if (name == null) {
            return;
        }
        textElement = name;
        textEnd = switch (name) {
            case "script" -> html.scriptEnd(end);
            case "plaintext" -> html.limit;
            default -> html.endTag(name, end);
        };
        at = opaque == null ? end : textEnd;
        if (textEnd == html.limit) {
            unfinished = Optional.of("<" + name + ">");
        }
    }

    /** Returns the position after the tag, which is past the limit if it never ends. */
    private int readAttributes(@Nullable Map<String, String> into) {
        int i = nameEnd;
        selfClosed = false;
        attributeCount = 0;
        while (i < html.limit && html.at(i) != '>') {
            selfClosed = html.at(i) == '/';
            i = selfClosed || HtmlBytes.isSpace(html.at(i)) ? i + 1 : readAttribute(i, into);
        }
        return i + 1;
    }

    private int readAttribute(int from, @Nullable Map<String, String> into) {
        attributeCount++;
        int nameLimit = html.skipTo("/>=", from + 1);
        int valueStart = nameLimit;
        int valueEnd = nameLimit;
        int next = html.skipSpace(nameLimit);
        if (html.at(next) == '=') {
            int first = html.skipSpace(next + 1);
            boolean quoted = html.at(first) == '"' || html.at(first) == '\'';
            valueStart = quoted ? first + 1 : first;
            valueEnd = quoted ? html.find(html.at(first), valueStart) : html.skipTo(">", valueStart);
            next = quoted ? valueEnd + 1 : valueEnd;
        }
        if (into != null) {
            into.putIfAbsent(html.text(from, nameLimit).toLowerCase(Locale.ROOT), html.text(valueStart, valueEnd));
        }
        return next;
    }

    private @Nullable String firstOpened(List<String> names) {
        for (int i = 0; i < names.size(); i++) {
            if (opens(names.get(i))) {
                return names.get(i);
            }
        }
        return null;
    }

    private boolean isNamed(String name) {
        return nameEnd - nameStart == name.length() && html.matches(name, nameStart);
    }
}
