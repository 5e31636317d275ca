package dev.gangway.api.web;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The part of a file that a Range header asks for. It is empty if none of the file is in it. */
public record ByteRange(long start, long length) {
    private static final Pattern ONE_RANGE = Pattern.compile("(?i)bytes=\\s*(\\d{0,18})-(\\d{0,18})\\s*");

    /** Nothing if the header is absent, malformed or asks for several ranges: the whole file is then the answer. */
    public static Optional<ByteRange> parse(String header, long size) {
        Matcher range = ONE_RANGE.matcher(header);
        if (!range.matches() || (range.group(1).isEmpty() && range.group(2).isEmpty())) {
            return Optional.empty();
        }
        if (range.group(1).isEmpty()) {
            long tail = Math.min(size, Long.parseLong(range.group(2)));
            return Optional.of(new ByteRange(size - tail, tail));
        }
        long first = Long.parseLong(range.group(1));
        long last = range.group(2).isEmpty() ? Long.MAX_VALUE : Long.parseLong(range.group(2));
        return last < first
                ? Optional.empty()
                : Optional.of(new ByteRange(first, Math.max(0, Math.min(last, size - 1) - first + 1)));
    }

    /** The value of Content-Range, for a whole of {@code size} bytes. */
    public String within(long size) {
        return "bytes " + (length == 0 ? "*" : start + "-" + (start + length - 1)) + "/" + size;
    }
}
