package dev.gangway.api.web;

import dev.gangway.api.io.Body;
import java.util.OptionalLong;

/** The value of Content-Length, from a client or from a program. */
public final class ContentLength {
    private static final int MOST_DIGITS = 18;

    private ContentLength() {}

    /** The length, if {@code text} is digits alone and agrees with an {@code earlier} one, or with {@link Body#UNKNOWN}. */
    public static OptionalLong parse(String text, long earlier) {
        boolean number = !text.isEmpty() && text.length() <= MOST_DIGITS;
        for (int i = 0; number && i < text.length(); i++) {
            number = text.charAt(i) >= '0' && text.charAt(i) <= '9';
        }
        return number && (earlier == Body.UNKNOWN || earlier == Long.parseLong(text))
                ? OptionalLong.of(Long.parseLong(text))
                : OptionalLong.empty();
    }
}
