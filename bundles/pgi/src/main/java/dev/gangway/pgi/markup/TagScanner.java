package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Walks the tags of HTML in any encoding that extends ASCII, as a browser's tokenizer would find them: not in comments,
 * attribute values, {@code script}, {@code style} or {@code textarea}. It only finds positions, which a parser that builds
 * a tree cannot do without changing the bytes in between.
 */
final class TagScanner {
    private static final List<String> RAW_TEXT = List.of("script", "style", "textarea");

    private final byte[] html;
    private final int limit;
    private int at;
    private int start;
    private int nameStart;
    private int nameEnd;
    private int end;
    private int attributeCount;
    private boolean selfClosed;

    TagScanner(byte[] html, int from, int to) {
        this.html = html;
        this.at = from;
        this.limit = to;
    }

    /** Moves to the next tag. A comment, a doctype or the like counts as a tag with no name. */
    boolean next() {
        while ((at = find('<', at)) < limit - 1) {
            start = at;
            nameStart = start + (html[start + 1] == '/' ? 2 : 1);
            if (nameStart < limit && isLetter(html[nameStart])) {
                return element();
            }
            if (html[start + 1] == '!' || html[start + 1] == '?') {
                nameEnd = nameStart;
                end = matches("<!--", start) ? after("-->", start + 2) : after(">", start);
                at = end;
                return true;
            }
            at++;
        }
        return false;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    boolean isDeclaration() {
        return nameEnd == nameStart;
    }

    boolean isDoctype() {
        return matches("<!doctype", start);
    }

    int attributeCount() {
        return attributeCount;
    }

    boolean isSelfClosed() {
        return selfClosed;
    }

    /** Whether this is a start tag with the given name, which is in lower case. */
    boolean opens(String name) {
        return nameStart == start + 1 && isNamed(name);
    }

    boolean closes(String name) {
        return nameStart == start + 2 && isNamed(name);
    }

    /** The attributes as written, entities and all, under their names in lower case. The first of a name wins. */
    Map<String, String> attributes() {
        Map<String, String> attributes = new LinkedHashMap<>();
        readAttributes(attributes);
        return attributes;
    }

    private boolean element() {
        nameEnd = skipTo("/>", nameStart);
        end = readAttributes(null);
        if (end > limit) {
            end = limit;
            at = limit;
            return false;
        }
        at = end;
        for (String name : RAW_TEXT) {
            if (opens(name)) {
                at = endTag(name);
            }
        }
        return true;
    }

    /** Returns the position after the tag, which is past the limit if it never ends. */
    private int readAttributes(@Nullable Map<String, String> into) {
        int i = nameEnd;
        selfClosed = false;
        attributeCount = 0;
        while (i < limit && html[i] != '>') {
            selfClosed = html[i] == '/';
            i = selfClosed || isSpace(html[i]) ? i + 1 : readAttribute(i, into);
        }
        return i + 1;
    }

    private int readAttribute(int from, @Nullable Map<String, String> into) {
        attributeCount++;
        int nameLimit = skipTo("/>=", from + 1);
        int valueStart = nameLimit;
        int valueEnd = nameLimit;
        int next = skipSpace(nameLimit);
        if (next < limit && html[next] == '=') {
            int first = skipSpace(next + 1);
            boolean quoted = first < limit && (html[first] == '"' || html[first] == '\'');
            valueStart = quoted ? first + 1 : first;
            valueEnd = quoted ? find(html[first], valueStart) : skipTo(">", valueStart);
            next = quoted ? valueEnd + 1 : valueEnd;
        }
        if (into != null) {
            into.putIfAbsent(text(from, nameLimit).toLowerCase(Locale.ROOT), text(valueStart, valueEnd));
        }
        return next;
    }

    private int endTag(String name) {
        String opening = "</" + name;
        for (int i = find('<', end); i < limit; i = find('<', i + 1)) {
            int after = i + opening.length();
            if (matches(opening, i)
                    && after < limit
                    && (isSpace(html[after]) || html[after] == '>' || html[after] == '/')) {
                return i;
            }
        }
        return limit;
    }

    private boolean isNamed(String name) {
        return nameEnd - nameStart == name.length() && matches(name, nameStart);
    }

    private boolean matches(String lowerCase, int from) {
        for (int i = 0; i < lowerCase.length(); i++) {
            if (from + i >= limit) {
                return false;
            }
            int b = html[from + i];
            if ((isLetter(b) ? b | 0x20 : b) != lowerCase.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private int after(String closing, int from) {
        int i = from;
        while (i < limit && !matches(closing, i)) {
            i++;
        }
        return Math.min(limit, i + closing.length());
    }

    private int find(int b, int from) {
        int i = from;
        while (i < limit && html[i] != b) {
            i++;
        }
        return i;
    }

    /** The position of the next space or one of {@code stops}. */
    private int skipTo(String stops, int from) {
        int i = from;
        while (i < limit && !isSpace(html[i]) && (isLetter(html[i]) || stops.indexOf(html[i]) < 0)) {
            i++;
        }
        return i;
    }

    private int skipSpace(int from) {
        int i = from;
        while (i < limit && isSpace(html[i])) {
            i++;
        }
        return i;
    }

    private String text(int from, int to) {
        return new String(html, from, to - from, UTF_8);
    }

    static boolean isSpace(int b) {
        return b == ' ' || b == '\n' || b == '\t' || b == '\r' || b == '\f';
    }

    private static boolean isLetter(int b) {
        return (b | 0x20) >= 'a' && (b | 0x20) <= 'z';
    }
}
