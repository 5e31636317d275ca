package dev.gangway.core.compress;

import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Counts the bytes of compressed responses, before and after. Any thread may use it. */
final class Savings {
    private final LongAdder plain = new LongAdder();
    private final LongAdder gzip = new LongAdder();

    void add(List<Segment> segments, long framedLength) {
        for (Segment segment : segments) {
            plain.add(segment.plainLength());
        }
        gzip.add(framedLength);
    }

    long plain() {
        return plain.sum();
    }

    long gzip() {
        return gzip.sum();
    }
}
