package dev.gangway.core.compress;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.web.Piece;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/**
 * Yields the segments of a body's pieces. It takes them from the cache, waits for those that another request is making, and deflates
 * the rest. Any thread may use it, and its futures complete on any thread.
 */
final class Segmenter {
    /** So little text is deflated on the event loop, since handing it to the pool and back would cost about as much. */
    private static final int MOST_ON_A_LOOP = 2 * 1024;

    /** A processor takes a few tenths of a second to deflate this much. */
    private static final long MOST_WAITING = 8L << 20;

    private final SegmentCache cache;
    private final Disk pool;
    private final Map<List<Object>, CompletableFuture<List<Segment>>> underWay = new ConcurrentHashMap<>();
    private final AtomicLong waiting = new AtomicLong();
    private final LongAdder deflated = new LongAdder();

    /** The work for one chain, and the future that gets its segments. */
    private record Job(Supplier<List<Segment>> work, CompletableFuture<List<Segment>> done) {}

    Segmenter(SegmentCache cache, Disk pool) {
        this.cache = cache;
        this.pool = pool;
    }

    /** What a body wants if it needs the pool, and the pool is far behind. */
    enum WhenBusy {
        WAIT,
        /** The future fails. */
        GIVE_UP
    }

    /** Yields the segments in their order, and leaves the pieces unread. The future is complete at once if all of them are cached. */
    CompletableFuture<List<Segment>> segmentsOf(List<Piece> pieces, WhenBusy whenBusy) {
        List<Chain> chains = Chain.allOf(pieces);
        int runs = 0;
        for (Chain chain : chains) {
            runs += chain.runCount();
        }
        Segment[] segments = new Segment[runs];
        List<Chain> missing = new ArrayList<>(0);
        long span = 0;
        for (Chain chain : chains) {
            List<Segment> found = chain.isCached() ? cache.find(chain.key()) : null;
            if (found != null) {
                chain.place(found, segments);
            } else {
                missing.add(chain);
                span += chain.span();
            }
        }
        if (missing.isEmpty()) {
            return completedFuture(Arrays.asList(segments));
        } else if (span > MOST_ON_A_LOOP && whenBusy == WhenBusy.GIVE_UP && waiting.get() > MOST_WAITING) {
            return failedFuture(new Failure(Failure.Kind.OVERLOADED, "too much text is waiting to be deflated"));
        }
        return make(missing, segments).thenApply(done -> Arrays.asList(segments));
    }

    private CompletableFuture<Void> make(List<Chain> chains, Segment[] segments) {
        List<Job> jobs = new ArrayList<>(chains.size());
        CompletableFuture<?>[] placed = new CompletableFuture<?>[chains.size()];
        long span = 0;
        for (int i = 0; i < placed.length; i++) {
            Chain chain = chains.get(i);
            CompletableFuture<List<Segment>> own = new CompletableFuture<>();
            CompletableFuture<List<Segment>> made = chain.isCached() ? leadOrFollow(chain.key(), own) : own;
            if (made == own) {
                jobs.add(new Job(chain.deflation(), own));
                span += chain.span();
            }
            placed[i] = made.thenAccept(ofChain -> chain.place(ofChain, segments));
        }
        run(span, () -> jobs.stream().map(job -> job.work().get()).toList()).whenComplete((made, failure) -> {
            for (int i = 0; i < jobs.size(); i++) {
                if (failure == null) {
                    count(made.get(i));
                    jobs.get(i).done().complete(made.get(i));
                } else {
                    jobs.get(i).done().completeExceptionally(failure);
                }
            }
        });
        return CompletableFuture.allOf(placed);
    }

    /** Returns the future of whoever is making these segments already. Failing that it returns {@code own}, and caches what that yields. */
    private CompletableFuture<List<Segment>> leadOrFollow(List<Object> key, CompletableFuture<List<Segment>> own) {
        CompletableFuture<List<Segment>> leader = underWay.putIfAbsent(key, own);
        if (leader != null) {
            return leader;
        }
        own.thenAccept(segments -> cache.put(key, segments)).whenComplete((kept, failure) -> underWay.remove(key));
        return own;
    }

    /** Yields the segment for the next {@code text} of a stream, which may refer to the {@code earlier} text just before it. */
    CompletableFuture<List<Segment>> segmentAfter(ByteBuffer earlier, ByteBuffer text) {
        return run(text.remaining(), () -> {
            SegmentWriter writer = SegmentWriter.begin(false);
            writer.follow(earlier);
            List<Segment> made = List.of(writer.write(List.of(text)));
            count(made);
            return made;
        });
    }

    /** Returns how many bytes of text have been deflated so far. */
    long deflated() {
        return deflated.sum();
    }

    private void count(List<Segment> made) {
        made.forEach(segment -> deflated.add(segment.plainLength()));
    }

    private <T> CompletableFuture<T> run(long bytes, Supplier<T> work) {
        if (bytes <= MOST_ON_A_LOOP) {
            return Futures.attempt(() -> completedFuture(work.get()));
        }
        waiting.addAndGet(bytes);
        return pool.call(work::get).whenComplete((made, failure) -> waiting.addAndGet(-bytes));
    }
}
