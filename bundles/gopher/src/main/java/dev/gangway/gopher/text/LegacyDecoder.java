package dev.gangway.gopher.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.nio.charset.Charset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the lines of one file into UTF-8. Files that were edited over the years mix encodings, so each line is judged for
 * itself: it is UTF-8, perhaps with stray bytes, or it is in the legacy encoding. Validity alone cannot tell them apart,
 * since the corner {@code ═╗} of a CP437 box is also the UTF-8 of a rare Greek letter.
 */
public final class LegacyDecoder {
    private static final String LONG_SEQUENCE =
            "(?:\\xE0[\\xA0-\\xBF]|[\\xE1-\\xEC\\xEE\\xEF][\\x80-\\xBF]|\\xED[\\x80-\\x9F]"
                    + "|(?:\\xF0[\\x90-\\xBF]|[\\xF1-\\xF3][\\x80-\\xBF]|\\xF4[\\x80-\\x8F])[\\x80-\\xBF])[\\x80-\\xBF]";
    private static final Pattern SEQUENCE = Pattern.compile("[\\xC2-\\xDF][\\x80-\\xBF]|" + LONG_SEQUENCE);

    /** Those that seldom arise by accident: the long ones, and the usual Latin, Greek, Cyrillic, Hebrew and Arabic. */
    private static final Pattern CONVINCING = Pattern.compile(
            "(?!\\xC4[\\xB3\\xB4\\xBF])[\\xC2-\\xC5\\xCE-\\xD1\\xD7-\\xD9][\\x80-\\xBF]|\\xC8[\\x98-\\x9B]|"
                    + LONG_SEQUENCE);

    private final Charset legacy;

    /** Western text has its high bytes one at a time, so it hardly ever looks like UTF-8. */
    private final boolean western;

    private boolean fileIsMixed;

    /** {@code fileIsMixed} says that the file is already known to hold bytes that are not UTF-8. */
    public LegacyDecoder(Charset legacy, boolean fileIsMixed) {
        this.legacy = legacy;
        this.western = legacy.equals(Utf8.DEFAULT_LEGACY) || legacy.equals(ISO_8859_1);
        this.fileIsMixed = fileIsMixed;
    }

    /** A line as UTF-8, both in {@link Octets}. */
    public String toUtf8(String line) {
        if (Utf8.isValid(line)) {
            boolean accidental = fileIsMixed && !western && bytesIn(CONVINCING, line) == 0;
            return accidental ? decode(line) : line;
        }
        fileIsMixed = true;
        return isMostlyUtf8(line) ? decodeStrays(line) : decode(line);
    }

    private boolean isMostlyUtf8(String line) {
        long valid = bytesIn(SEQUENCE, line);
        long strays = line.chars().filter(c -> c > 0x7f).count() - valid;
        return bytesIn(CONVINCING, line) >= (western ? 1 : 2 * strays) || valid > 8 * strays;
    }

    private static long bytesIn(Pattern sequences, String line) {
        return sequences
                .matcher(line)
                .results()
                .mapToLong(each -> each.end() - each.start())
                .sum();
    }

    private String decodeStrays(String line) {
        StringBuilder out = new StringBuilder();
        int at = 0;
        for (Matcher valid = SEQUENCE.matcher(line); valid.find(); at = valid.end()) {
            out.append(decode(line.substring(at, valid.start()))).append(valid.group());
        }
        return out.append(decode(line.substring(at))).toString();
    }

    private String decode(String octets) {
        return Octets.of(new String(Octets.bytes(octets), legacy));
    }
}
