package dev.gangway.pgi.porthole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.security.SecureRandom;
import java.util.BitSet;
import java.util.regex.Pattern;

/**
 * Disarms the PGI tags in the output of a porthole that may not include, while that output passes through pipes whose
 * own tags must be obeyed.
 *
 * <p>{@link #mask} adds a secret word to each tag's name before the first pipe. {@link #unmask} removes the word after
 * the last pipe, and notes where those tags are, so that the scanner can skip them.
 */
final class InertTags {
    private static final Pattern TAG = Pattern.compile("</?pgi-(?=include|head)", Pattern.CASE_INSENSITIVE);
    private static final SecureRandom RANDOM = new SecureRandom();

    /** The secret word is all digits, so that it survives a pipe which changes the case of letters. */
    private final String word = Long.toUnsignedString(RANDOM.nextLong() | Long.MIN_VALUE);

    private final BitSet starts = new BitSet();

    static boolean occurIn(byte[] text) {
        return TAG.matcher(new String(text, ISO_8859_1)).find();
    }

    byte[] mask(byte[] text) {
        return TAG.matcher(new String(text, ISO_8859_1)).replaceAll("$0" + word).getBytes(ISO_8859_1);
    }

    byte[] unmask(byte[] masked) {
        String text = new String(masked, ISO_8859_1);
        ByteArrayOutputStream plain = new ByteArrayOutputStream(masked.length);
        int from = 0;
        for (int at = text.indexOf(word); at >= 0; at = text.indexOf(word, from)) {
            plain.write(masked, from, at - from);
            int opening = at >= "</pgi-".length() && text.startsWith("</", at - "</pgi-".length())
                    ? "</pgi-".length()
                    : "<pgi-".length();
            starts.set(Math.max(0, plain.size() - opening));
            from = at + word.length();
        }
        plain.write(masked, from, masked.length - from);
        return plain.toByteArray();
    }

    /** Tells whether a disarmed tag starts at this offset of the bytes that {@link #unmask} returned. */
    boolean startsAt(int offset) {
        return starts.get(offset);
    }
}
