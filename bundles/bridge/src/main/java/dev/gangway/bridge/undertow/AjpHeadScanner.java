package dev.gangway.bridge.undertow;

import java.nio.ByteBuffer;

/** Scans the AJP packets that come before a body: pings, and the request. Each has two bytes of magic and two of length. */
final class AjpHeadScanner implements InputScanner {
    private static final int HEADER = 4;

    private int seen;
    private int length;
    private long footprint;

    @Override
    public int scan(ByteBuffer read, int from) {
        int at = from;
        while (at < read.position()) {
            int c = read.get(at++) & 0xff;
            // A header is two strings, and each has a length whose first byte is mostly 0, and ends in 0.
            footprint += EACH_BYTE + (c == '&' || c == ';' || c == ',' ? EACH_FIELD : c == 0 ? EACH_FIELD / 3 : 0);
            if (++seen <= HEADER) {
                length = (length << 8 | c) & 0xffff;
            }
            if (seen == HEADER + length) {
                seen = 0;
                break;
            }
        }
        return at;
    }

    @Override
    public long footprint() {
        return footprint;
    }
}
