package dev.gangway.core.compress;

import dev.gangway.internal.web.Piece;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The pieces of a body that are deflated together. They all have one context.
 *
 * <p>Neighbouring pieces make a run, which becomes one segment. Short runs compress badly alone, so a chain also takes in later runs of
 * its context, and leaves gaps for the text between them. Its segments then depend on the lengths of the gaps, but not on their text.
 */
final class Chain {
    /** Deflate can refer back by 32 KiB, so a longer gap would leave little to refer to. */
    static final int LONGEST_GAP = 16 * 1024;

    /** A cached piece of this length gains little from its neighbours. It is deflated alone, and then serves every page that has it. */
    private static final int LONG_PIECE = 32 * 1024;

    /** A cached run of this length is not chained, so that it need not be deflated again whenever a gap changes its length. */
    private static final int LONG_RUN = 4 * 1024;

    private final List<Piece> body;
    private final List<Run> runs = new ArrayList<>(1);

    /**
     * The pieces of the body from index {@code from} up to {@code to}.
     *
     * @param ordinal how many runs of the body come before this one
     * @param offset how many bytes come before it
     */
    private record Run(int ordinal, int from, int to, long offset, int length) {
        long end() {
            return offset + length;
        }
    }

    private Chain(List<Piece> body) {
        this.body = body;
    }

    /** Divides a body into chains. */
    static List<Chain> allOf(List<Piece> body) {
        List<Chain> chains = new ArrayList<>(4);
        Map<Object, Chain> latest = new HashMap<>();
        for (Run run = runAt(body, 0, 0, 0); run.length > 0; run = runAt(body, run.ordinal + 1, run.to, run.end())) {
            Piece last = body.get(run.to - 1);
            Chain chain = latest.get(last.context());
            if (chain == null || !chain.takes(run)) {
                chain = new Chain(body);
                chains.add(chain);
                latest.put(last.context(), chain);
            }
            chain.runs.add(run);
        }
        return chains;
    }

    /** Returns the run that begins at the first piece from {@code start} on that is not empty. It is empty if there is none. */
    private static Run runAt(List<Piece> body, int ordinal, int start, long offset) {
        int from = start;
        while (from < body.size() && !body.get(from).bytes().hasRemaining()) {
            from++;
        }
        int to = from;
        int length = 0;
        while (to < body.size() && (to == from || areJoined(body.get(to - 1), body.get(to)))) {
            length = Math.addExact(length, body.get(to++).bytes().remaining());
        }
        return new Run(ordinal, from, to, offset, length);
    }

    private static boolean areJoined(Piece first, Piece second) {
        return first.context().equals(second.context())
                && isCached(first) == isCached(second)
                && (!isCached(first)
                        || Math.max(first.bytes().remaining(), second.bytes().remaining()) < LONG_PIECE);
    }

    private static boolean isCached(Piece piece) {
        return piece.identity() != null;
    }

    private boolean takes(Run next) {
        Run last = runs.get(runs.size() - 1);
        return next.offset - last.end() <= LONGEST_GAP
                && isCached() == isCached(body.get(next.from))
                && (!isCached() || Math.max(last.length, next.length) < LONG_RUN);
    }

    /** Whether the chain's segments are worth keeping, since later responses may have the same pieces. */
    boolean isCached() {
        return isCached(body.get(runs.get(0).from));
    }

    /** Returns all that the segments of a cached chain depend on: the identities of its pieces, and the lengths of its gaps. */
    List<Object> key() {
        List<Object> key = new ArrayList<>(runs.get(0).to - runs.get(0).from);
        for (int i = 0; i < runs.size(); i++) {
            if (i > 0) {
                key.add(gapBefore(i));
            }
            for (int at = runs.get(i).from; at < runs.get(i).to; at++) {
                key.add(body.get(at).identity());
            }
        }
        return key;
    }

    private int gapBefore(int run) {
        return run == 0 ? 0 : (int) (runs.get(run).offset - runs.get(run - 1).end());
    }

    /** Returns how many bytes go through the deflater, those of the gaps included. */
    long span() {
        return runs.get(runs.size() - 1).end() - runs.get(0).offset;
    }

    int runCount() {
        return runs.size();
    }

    /** Returns the work of making a segment of each run. Any thread may do it, even while the body is being read. */
    Supplier<List<Segment>> deflation() {
        List<List<ByteBuffer>> texts = runs.stream()
                .map(run -> body.subList(run.from, run.to).stream()
                        .map(piece -> piece.bytes().duplicate())
                        .toList())
                .toList();
        return () -> {
            SegmentWriter writer = SegmentWriter.begin(isCached());
            List<Segment> segments = new ArrayList<>(runs.size());
            for (int i = 0; i < runs.size(); i++) {
                if (gapBefore(i) > 0) {
                    writer.skip(gapBefore(i));
                }
                segments.add(writer.write(texts.get(i)));
            }
            return segments;
        };
    }

    /** Puts the chain's segments in their places among those of the whole body. */
    void place(List<Segment> segments, Segment[] ofBody) {
        for (int i = 0; i < runs.size(); i++) {
            ofBody[runs.get(i).ordinal] = segments.get(i);
        }
    }
}
