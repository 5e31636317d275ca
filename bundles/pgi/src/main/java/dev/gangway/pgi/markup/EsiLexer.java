package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds the ESI and SSI tags in any text. ESI ignores the structure of the document around it, so its tags count even
 * in scripts and attribute values. As in Varnish, they do not count in a comment or a CDATA section.
 */
final class EsiLexer {
    private static final int MOST_ATTRIBUTES = 16;
    private static final Pattern ENTITY = Pattern.compile("&(amp|lt|gt|quot|apos|#0*39|#x0*27);");

    /** The kinds of tag that the lexer stops at. */
    enum Kind {
        OPENING,
        CLOSING,
        SSI,
        /** {@code <!--esi} or its closing {@code -->}. Both are removed, and the text between them is kept. */
        MARKER
    }

    private final HtmlBytes text;
    private final byte[] bytes;
    private final boolean ssi;

    /** The offset of the {@code -->} that closes the current {@code <!--esi}, or -1 outside one. */
    private int markerEnd = -1;

    /**
     * The endings that the rest of the text is known to lack. Without this, each unclosed comment would cause another
     * search to the end.
     */
    private final Set<String> absent = new HashSet<>(4);

    Kind kind = Kind.MARKER;
    int start;
    int end;

    /** The current tag's name, in lower case and without {@code esi:}. */
    String name = "";

    boolean selfClosed;

    /** The current tag's attributes, with their values decoded as {@link Octets}. */
    final Map<String, String> attributes = new HashMap<>();

    /** True if the lexer has stopped at a tag that has no closing bracket. */
    boolean unfinished;

    EsiLexer(byte[] bytes, boolean ssi) {
        this.text = new HtmlBytes(bytes, bytes.length);
        this.bytes = bytes;
        this.ssi = ssi;
    }

    boolean is(Kind wanted, String named) {
        return kind == wanted && name.equals(named);
    }

    /** Moves to the next tag, and tells whether there is one. */
    boolean next() {
        int at = end;
        while (!unfinished) {
            at = text.find('<', at);
            if (markerEnd >= 0 && markerEnd <= at) {
                int marker = markerEnd;
                markerEnd = -1;
                if (marker >= end) {
                    return found(Kind.MARKER, marker, marker + "-->".length());
                }
            }
            if (at == text.limit) {
                // The scanner calls again for each element that is still open. Moving to the end keeps those calls from
                // searching the same text again.
                end = at;
                return false;
            } else if (text.matches("<esi:", at)) {
                return tag(Kind.OPENING, at, at + "<esi:".length());
            } else if (text.matches("</esi:", at)) {
                return tag(Kind.CLOSING, at, at + "</esi:".length());
            } else if (ssi && text.matches("<!--#", at)) {
                return tag(Kind.SSI, at, text.skipSpace(at + "<!--#".length()));
            } else if (markerEnd >= 0) {
                at++;
            } else if (text.matches("<!--esi", at)
                    && !HtmlBytes.isLetter(text.at(at + "<!--esi".length()))
                    && (markerEnd = seek("-->", at)) >= 0) {
                return found(Kind.MARKER, at, at + "<!--esi".length());
            } else {
                at = Math.max(
                        at + 1,
                        text.matches("<!--", at)
                                ? seek("-->", at)
                                : text.matches("<![cdata[", at) ? seek("]]>", at) : -1);
            }
        }
        return false;
    }

    /** Returns the offset of the next {@code ending}, which is three bytes long, or -1. */
    private int seek(String ending, int from) {
        for (int at = text.find('>', from); at < text.limit && !absent.contains(ending); at = text.find('>', at + 1)) {
            if (text.matches(ending, at - 2)) {
                return at - 2;
            }
        }
        absent.add(ending);
        return -1;
    }

    private boolean tag(Kind found, int opening, int nameStart) {
        attributes.clear();
        int at = text.skipTo("/>-", nameStart);
        name = Hosts.lowerCase(octets(nameStart, Math.min(at, nameStart + 32)));
        for (at = text.skipSpace(at); at < text.limit && text.at(at) != '>'; at = text.skipSpace(at)) {
            at = attribute(at);
        }
        unfinished = at == text.limit;
        selfClosed = text.at(at - 1) == '/';
        return !unfinished && found(found, opening, at + 1);
    }

    /** Reads one attribute, or skips a stray slash or dash, and returns the offset after it. */
    private int attribute(int from) {
        int nameEnd = text.skipTo("=/>", from + 1);
        int equals = text.skipSpace(nameEnd);
        if (text.at(equals) != '=') {
            return nameEnd;
        }
        int value = text.skipSpace(equals + 1);
        int quote = text.at(value);
        boolean quoted = quote == '"' || quote == '\'';
        int after = quoted ? text.find(quote, value + 1) : text.skipTo(">", value);
        if (attributes.size() < MOST_ATTRIBUTES && after < text.limit) {
            int last = !quoted && after > value && text.matches("/>", after - 1) ? after - 1 : after;
            attributes.putIfAbsent(
                    Hosts.lowerCase(octets(from, nameEnd)), decode(octets(quoted ? value + 1 : value, last)));
        }
        return quoted ? Math.min(after + 1, text.limit) : after;
    }

    /** XML's entities alone. Applications write a bare ampersand in a URL, and HTML's rules would make a sign of {@code &copy}. */
    private static String decode(String value) {
        return ENTITY.matcher(value).replaceAll(entity -> switch (entity.group(1)) {
            case "amp" -> "&";
            case "lt" -> "<";
            case "gt" -> ">";
            case "quot" -> "\"";
            default -> "'";
        });
    }

    private boolean found(Kind found, int from, int to) {
        kind = found;
        start = from;
        end = to;
        return true;
    }

    private String octets(int from, int to) {
        return new String(bytes, from, to - from, ISO_8859_1);
    }
}
