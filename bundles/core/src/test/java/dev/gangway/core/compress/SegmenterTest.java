package dev.gangway.core.compress;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Disk;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.web.Piece;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Pieces, from their division into chains to the gzip member that their segments make. */
class SegmenterTest {
    private static final int LIMIT = 4 << 20;

    private final Deque<Runnable> queued = new ArrayDeque<>();
    private final AtomicLong clock = new AtomicLong();
    private final long memoryBefore = MemoryBudget.HEAP.used();
    private final SegmentCache cache = new SegmentCache(LIMIT, clock::get);
    private final Random random = new Random(1);
    private final Segmenter segmenter = new Segmenter(cache, new Disk() {
        @Override
        public <T> CompletableFuture<T> call(Callable<T> work) {
            CompletableFuture<T> done = new CompletableFuture<>();
            queued.add(() -> {
                try {
                    done.complete(work.call());
                } catch (Exception e) {
                    done.completeExceptionally(e);
                }
            });
            return done;
        }
    });

    @AfterEach
    void allMemoryIsGivenBack() {
        cache.close();
        assertThat(MemoryBudget.HEAP.used()).isEqualTo(memoryBefore);
    }

    private CompletableFuture<List<Segment>> ask(List<Piece> pieces) {
        return segmenter.segmentsOf(pieces, Segmenter.WhenBusy.GIVE_UP);
    }

    private void runPool() {
        while (!queued.isEmpty()) {
            queued.remove().run();
        }
    }

    private byte[] gzip(List<Piece> pieces) {
        CompletableFuture<List<Segment>> made = ask(pieces);
        runPool();
        return Bytes.of(new GzipFraming().frame(made.join(), true)).toArray();
    }

    /** So few different bytes make many matches. Zeros are what stands in for a gap, so they are the hard case. */
    private byte[] text(int length, int lowest, int kinds) {
        byte[] text = new byte[length];
        for (int i = 0; i < length; i++) {
            text[i] = (byte) (lowest + random.nextInt(kinds));
        }
        return text;
    }

    private static Piece cached(byte[] text) {
        return new Piece(ByteBuffer.wrap(text), Piece.COMMON, new Object());
    }

    private static Piece own(String text) {
        return new Piece(ByteBuffer.wrap(text.getBytes(UTF_8)), new Object(), null);
    }

    private byte[] randomText() {
        int[] longest = {1, 20, 20, 300, 300, 300, 5000, 45_000};
        int[] kinds = {1, 2, 3, 20, 256};
        return text(
                random.nextInt(longest[random.nextInt(longest.length)]),
                random.nextInt(3),
                kinds[random.nextInt(kinds.length)]);
    }

    @Test
    void anyPiecesInAnyOrderInflateToTheirBytes() throws IOException {
        for (int seed = 0; seed < 40; seed++) {
            random.setSeed(seed);
            List<Piece> stock = new ArrayList<>();
            for (int i = 0; i < 6; i++) {
                stock.add(new Piece(ByteBuffer.wrap(randomText()), random.nextInt(2), new Object()));
            }
            for (int page = 0; page < 15; page++) {
                List<Piece> pieces = new ArrayList<>();
                for (int i = random.nextInt(12); i > 0; i--) {
                    pieces.add(
                            random.nextInt(3) == 0
                                    ? new Piece(ByteBuffer.wrap(randomText()), random.nextInt(4), null)
                                    : stock.get(random.nextInt(stock.size())));
                }
                byte[] inflated = new GZIPInputStream(new ByteArrayInputStream(gzip(pieces))).readAllBytes();
                assertThat(ByteBuffer.wrap(inflated))
                        .as("page %d of seed %d", page, seed)
                        .isEqualTo(ByteBuffer.wrap(Piece.join(pieces).toArray()));
            }
        }
    }

    @Test
    void requestsThatComeTogetherShareOneDeflatingOnThePool() {
        List<Piece> page = List.of(cached(text(9000, 'a', 9)), cached(text(1000, 'a', 9)));
        List<CompletableFuture<List<Segment>>> asked = List.of(ask(page), ask(page), ask(page));
        assertThat(asked).noneMatch(CompletableFuture::isDone);
        assertThat(queued).hasSize(1);

        runPool();

        assertThat(asked).allMatch(made -> made.join().size() == 1);
        assertThat(ask(page)).isCompleted();
        assertThat(segmenter.deflated()).isEqualTo(10_000);
    }

    @Test
    void aLongPieceIsDeflatedOnceForAllThePagesThatHaveIt() {
        Piece article = cached(text(40_000, 'a', 9));
        gzip(List.of(cached(text(100, 'a', 9)), article));
        gzip(List.of(article, cached(text(100, 'a', 9))));
        assertThat(segmenter.deflated()).isEqualTo(40_200);
    }

    @Test
    void longRunsAreKeptWhateverTheLengthOfTheTextBetweenThem() {
        Piece before = cached(text(500, 'a', 9));
        Piece after = cached(text(9000, 'a', 9));
        gzip(List.of(before, own("Ann"), after));
        gzip(List.of(before, own("Barbara"), after));
        assertThat(segmenter.deflated()).isEqualTo(9500 + 3 + 7);
    }

    @Test
    void aShortRunRefersBackAcrossAGap() {
        byte[] text = text(1000, 'a', 26);
        int once = gzip(List.of(cached(text), own("gap"))).length;
        assertThat(gzip(List.of(cached(text), own("gap"), cached(text))).length).isLessThan(once + 40);
    }

    @Test
    void aBodyGivesUpWhileThePoolIsFarBehindUnlessItIsCachedOrShort() {
        List<Piece> known = List.of(cached(text(9000, 'a', 9)));
        gzip(known);
        CompletableFuture<List<Segment>> huge = ask(List.of(Piece.live(ByteBuffer.allocate(9 << 20))));
        List<Piece> unknown = List.of(cached(text(9000, 'a', 9)));

        assertThat(ask(unknown)).isCompletedExceptionally();
        assertThat(ask(known)).isCompleted();
        assertThat(ask(List.of(own("short")))).isCompleted();

        runPool();
        assertThat(huge).isCompleted();
        assertThat(gzip(unknown)).isNotEmpty();
    }

    @Test
    void keptSegmentsAreChargedBoundedAndDroppedWhenIdle() {
        for (int i = 0; i < 50; i++) {
            gzip(List.of(cached(text(100_000, 0, 256))));
        }
        assertThat(cache.bytes()).isBetween(LIMIT - 200_000L, (long) LIMIT);
        assertThat(MemoryBudget.HEAP.used() - memoryBefore).isEqualTo(cache.bytes());

        cache.evict(LIMIT / 2);
        assertThat(cache.bytes()).isBetween(LIMIT / 2 - 200_000L, LIMIT / 2 + 200_000L);

        clock.addAndGet(Duration.ofMinutes(11).toNanos());
        gzip(List.of(cached(text(10, 'a', 9))));
        assertThat(cache.bytes()).isLessThan(1000);
    }
}
