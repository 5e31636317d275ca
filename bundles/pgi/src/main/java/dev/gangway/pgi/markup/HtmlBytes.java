package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Searches in HTML of any encoding that extends ASCII. A search that finds nothing yields {@link #limit}. */
final class HtmlBytes {
    final int limit;
    private final byte[] html;

    HtmlBytes(byte[] html, int limit) {
        this.html = html;
        this.limit = limit;
    }

    /** The byte there, or -1 past the limit. */
    int at(int index) {
        return index < limit ? html[index] & 0xff : -1;
    }

    boolean matches(String lowerCase, int from) {
        for (int i = 0; i < lowerCase.length(); i++) {
            int b = at(from + i);
            if ((isLetter(b) ? b | 0x20 : b) != lowerCase.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** Whether {@code name} stands there, and is the whole of a tag's name. */
    boolean isName(String name, int from) {
        int after = at(from + name.length());
        return (after == '>' || after == '/' || isSpace(after)) && matches(name, from);
    }

    boolean isEndTag(String name, int from) {
        return at(from) == '<' && at(from + 1) == '/' && isName(name, from + 2);
    }

    int find(int b, int from) {
        int i = from;
        while (i < limit && html[i] != b) {
            i++;
        }
        return i;
    }

    /** The position of the next space or one of {@code stops}. */
    int skipTo(String stops, int from) {
        int i = from;
        while (i < limit && !isSpace(html[i]) && (isLetter(html[i]) || stops.indexOf(html[i]) < 0)) {
            i++;
        }
        return i;
    }

    int skipSpace(int from) {
        int i = from;
        while (i < limit && isSpace(html[i])) {
            i++;
        }
        return i;
    }

    /** The position of the {@code >} that ends the comment which starts at {@code start}. */
    int commentEnd(int start) {
        int i = find('>', start + 4);
        // The dashes that open a comment can also close it, but not before a bang.
        while (i < limit && !matches("--", i - 2) && !(i >= start + 7 && matches("--!", i - 3))) {
            i = find('>', i + 1);
        }
        return i;
    }

    /**
     * The position of the {@code >} that ends the doctype which starts at {@code start}, as XHTML reads it. That may have
     * declarations in brackets, as gitweb's does, where HTML would stop at the first and leave {@code ]>} as text.
     */
    int doctypeEnd(int start) {
        int first = find('>', start);
        int bracket = new HtmlBytes(html, first).find('[', start);
        if (bracket == first) {
            return first;
        }
        int i = bracket + 1;
        while (i < limit && at(i) != ']' && !(at(i) == '<' && isLetter(at(i + 1)))) {
            i = 1 + (matches("<!--", i) ? commentEnd(i) : at(i) == '"' || at(i) == '\'' ? find(at(i), i + 1) : i);
        }
        int last = skipSpace(i + 1);
        return at(i) == ']' && at(last) == '>' ? last : first;
    }

    int cdataEnd(int start) {
        int i = find('>', start);
        while (i < limit && !matches("]]", i - 2)) {
            i = find('>', i + 1);
        }
        return i;
    }

    /** The position of the next end tag called {@code name}. */
    int endTag(String name, int from) {
        int i = find('<', from);
        while (i < limit && !isEndTag(name, i)) {
            i = find('<', i + 1);
        }
        return i;
    }

    /**
     * The position of a script's end tag. After {@code <!--}, a {@code <script>} hides the next {@code </script>}, until
     * {@code -->}. These are the escaped and double escaped states of the HTML Standard, 13.2.5.15 to 13.2.5.31.
     */
    int scriptEnd(int from) {
        boolean escaped = false;
        boolean doubly = false;
        for (int i = from; i < limit; i++) {
            if (html[i] == '>' && escaped && matches("--", i - 2)) {
                escaped = false;
                doubly = false;
            } else if (html[i] == '<') {
                if (isEndTag("script", i)) {
                    if (!doubly) {
                        return i;
                    }
                    doubly = false;
                } else {
                    doubly |= escaped && isName("script", i + 1);
                    escaped |= matches("<!--", i);
                }
            }
        }
        return limit;
    }

    String text(int from, int to) {
        return new String(html, from, to - from, UTF_8);
    }

    static boolean isSpace(int b) {
        return b == ' ' || b == '\n' || b == '\t' || b == '\r' || b == '\f';
    }

    static boolean isLetter(int b) {
        return (b | 0x20) >= 'a' && (b | 0x20) <= 'z';
    }
}
