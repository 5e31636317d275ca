package dev.gangway.bridge.undertow;

import java.nio.ByteBuffer;

/**
 * Looks at one part of a request on its way to Undertow. It finds where that part ends, so that Undertow never holds bytes
 * of the next, and it reckons what Undertow makes of it.
 */
public interface InputScanner {
    /** A builder's spare room, the string made from it, and the copies of a target. */
    int EACH_BYTE = 4;

    /** Undertow builds several objects for each header and parameter. */
    int EACH_FIELD = 220;

    /**
     * Scans from {@code from} up to the buffer's position, and returns the index after the last byte that belongs to this part.
     *
     * @throws Failure 400, if the bytes are malformed in a way that Undertow would let pass
     */
    int scan(ByteBuffer read, int from);

    /** About how many bytes of the heap Undertow has made of this part so far. */
    long footprint();
}
