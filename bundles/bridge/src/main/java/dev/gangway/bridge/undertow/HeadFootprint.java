package dev.gangway.bridge.undertow;

import java.nio.ByteBuffer;

/** What Undertow makes of a head. It builds several objects for each header and parameter, so those count for more than bytes. */
final class HeadFootprint {
    /** A builder's spare room, the string made from it, and the copies of the target. */
    private static final int EACH_BYTE = 4;

    private static final int EACH_FIELD = 220;

    /** It takes this many bytes to make a thousand fields that differ. */
    private static final int SHORTEST_FIELD = 3;

    private HeadFootprint() {}

    /** Of the bytes from {@code from} up to the buffer's position. */
    static long of(ByteBuffer read, int from) {
        int fields = 0;
        for (int i = from; i < read.position(); i++) {
            byte b = read.get(i);
            // AJP's strings end in NUL.
            if (b == '\n' || b == '&' || b == ';' || b == ',' || b == 0) {
                fields++;
            }
        }
        return (long) EACH_BYTE * (read.position() - from) + (long) EACH_FIELD * fields;
    }

    /** The most for bytes that cannot be looked at. */
    static long atMost(int bytes) {
        return (long) bytes * (EACH_BYTE + EACH_FIELD / SHORTEST_FIELD);
    }
}
