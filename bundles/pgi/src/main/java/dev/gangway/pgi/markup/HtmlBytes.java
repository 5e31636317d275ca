package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Searches HTML in any encoding that extends ASCII. A search that finds nothing returns {@link #limit}. */
final class HtmlBytes {
    final int limit;
    private final byte[] html;

    HtmlBytes(byte[] html, int limit) {
        this.html = html;
        this.limit = limit;
    }

    /** Returns the byte at {@code index}, or -1 past the limit. */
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

    /** Tells whether the tag name that starts at {@code from} is exactly {@code name}. */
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

    /** Returns the position of the next white space, or of the next character in {@code stops}. */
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

    /** Returns the position of the {@code >} that ends the comment which starts at {@code start}. */
    int commentEnd(int start) {
        int i = find('>', start + 4);
        // The opening dashes can also be the closing ones, as in <!-->, but not in the ending --!>.
        while (i < limit && !matches("--", i - 2) && !(i >= start + 7 && matches("--!", i - 3))) {
            i = find('>', i + 1);
        }
        return i;
    }

    /**
     * Returns the position of the {@code >} that ends the doctype which starts at {@code start}, by XHTML's rules. An
     * XHTML doctype may hold declarations in square brackets, as gitweb's does. HTML's rules would stop inside those,
     * and leave {@code ]>} as text.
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

    /** Returns the position of the next end tag called {@code name}. */
    int endTag(String name, int from) {
        int i = find('<', from);
        while (i < limit && !isEndTag(name, i)) {
            i = find('<', i + 1);
        }
        return i;
    }

    /**
     * Returns the position of a script's end tag. Between {@code <!--} and {@code -->}, a {@code <script>} hides the
     * next {@code </script>}. These are the escaped and double escaped states of the HTML Standard, 13.2.5.15 to
     * 13.2.5.31.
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
