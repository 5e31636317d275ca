package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the ESI and SSI tags in any text. ESI ignores the structure of the document around it, so its tags count even
 * in scripts and attribute values. As in Varnish, they do not count in a comment or a CDATA section.
 */
final class EsiLexer {
    private static final int MOST_ATTRIBUTES = 16;
    private static final Pattern REFERENCE =
            Pattern.compile("&(?:(amp|lt|gt|quot|apos)|#0*([0-9]{1,7})|#[xX]0*([0-9a-fA-F]{1,6}));");
    private static final Map<String, String> ENTITIES =
            Map.of("amp", "&", "lt", "<", "gt", ">", "quot", "\"", "apos", "'");
    private static final Set<String> URL_ATTRIBUTES = Set.of("src", "alt", "virtual");

    /** The kinds of tag that the lexer stops at. */
    enum Kind {
        OPENING,
        CLOSING,
        SSI,
        /** The start of a tag in which a URL's quote is never closed. It ends where the next tag begins. */
        BROKEN,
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
        kind = found;
        int at = text.skipTo("/>-", nameStart);
        name = Hosts.lowerCase(octets(nameStart, Math.min(at, nameStart + 32)));
        for (at = text.skipSpace(at); at < text.limit && text.at(at) != '>'; at = text.skipSpace(at)) {
            at = attribute(at);
            if (kind == Kind.BROKEN) {
                return found(Kind.BROKEN, opening, at);
            }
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
        String attribute = Hosts.lowerCase(octets(from, nameEnd));
        if (quoted && name.equals("include") && URL_ATTRIBUTES.contains(attribute)) {
            // XML allows no < in a value. Reading past one would take the markup up to the next quote for the URL.
            int nextTag = new HtmlBytes(bytes, after).find('<', value);
            if (nextTag < after) {
                kind = Kind.BROKEN;
                return nextTag;
            }
        }
        if (attributes.size() < MOST_ATTRIBUTES && after < text.limit) {
            int last = !quoted && after > value && text.matches("/>", after - 1) ? after - 1 : after;
            attributes.putIfAbsent(attribute, decode(octets(quoted ? value + 1 : value, last)));
        }
        return quoted ? Math.min(after + 1, text.limit) : after;
    }

    /**
     * Decodes XML's five entities and its character references, the latter to UTF-8. HTML's other entities are left alone,
     * because applications write a bare ampersand in a URL, and {@code ?a&copy=1} would then get a copyright sign.
     */
    private static String decode(String value) {
        return REFERENCE.matcher(value).replaceAll(reference -> Matcher.quoteReplacement(decode(reference)));
    }

    private static String decode(MatchResult reference) {
        if (reference.group(1) != null) {
            return Objects.requireNonNull(ENTITIES.get(reference.group(1)));
        }
        int code = reference.group(2) != null
                ? Integer.parseInt(reference.group(2))
                : Integer.parseInt(reference.group(3), 16);
        boolean valid = code > 0 && Character.isValidCodePoint(code) && Character.getType(code) != Character.SURROGATE;
        return valid ? Octets.of(Character.toString(code)) : reference.group();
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
