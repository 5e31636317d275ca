package dev.gangway.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.memory.MemoryBudget;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ShortBodyReaderTest {
    private final List<Runnable> timers = new ArrayList<>();
    private final Deque<CompletableFuture<ByteBuffer>> pieces = new ArrayDeque<>();
    private final CompletableFuture<ByteBuffer> late = new CompletableFuture<>();
    private boolean closed;

    /** The test's own thread, with timers that fire when the test says so. */
    private final Loop loop = new Loop() {
        @Override
        public boolean isCurrent() {
            return true;
        }

        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public Subscription after(Duration delay, Runnable task) {
            timers.add(task);
            return () -> timers.remove(task);
        }
    };

    /** Gathers up to four bytes of a body with these pieces. A question mark is one that is yet to come. */
    private CompletableFuture<ShortBodyReader.Gathered> gather(String... texts) {
        Stream.of(texts).forEach(text -> pieces.add(text.equals("?") ? late : completedFuture(bytes(text))));
        Body source = new Body() {
            @Override
            public long length() {
                return UNKNOWN;
            }

            @Override
            public CompletableFuture<ByteBuffer> read() {
                return pieces.isEmpty() ? completedFuture(Body.end()) : pieces.remove();
            }

            @Override
            public void close() {
                closed = true;
            }
        };
        return ShortBodyReader.of(loop, MemoryBudget.HEAP.openUncut(), source, Duration.ofSeconds(1), 4);
    }

    private static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(Octets.bytes(text));
    }

    private CompletableFuture<String> text(Body body) {
        return Bodies.collect(loop, MemoryBudget.HEAP.openUncut(), body, 100, AssertionError::new)
                .thenApply(all -> new String(all, ISO_8859_1));
    }

    @Test
    void aBodyThatEndsInTimeHasALength() {
        Body body = gather("ab", "cd").join().body();
        assertThat(body.length()).isEqualTo(4);
        assertThat(closed).isTrue();
        assertThat(timers).isEmpty();
        assertThat(text(body)).isCompletedWithValue("abcd");
    }

    @Test
    void aLargeOneIsStreamedFromItsStart() {
        ShortBodyReader.Gathered gathered = gather("abc", "de", "fg").join();
        assertThat(pieces).hasSize(1);
        assertThat(ISO_8859_1.decode(gathered.opening()).toString()).isEqualTo("abcde");
        assertThat(gathered.body().length()).isEqualTo(Body.UNKNOWN);
        assertThat(text(gathered.body())).isCompletedWithValue("abcdefg");
    }

    @Test
    void aSlowOneLosesNothingOfTheReadThatWasUnderWay() {
        CompletableFuture<ShortBodyReader.Gathered> gathered = gather("a", "?", "c");
        assertThat(gathered).isNotDone();
        timers.get(0).run();
        CompletableFuture<String> text = text(gathered.join().body());
        late.complete(bytes("b"));
        assertThat(text).isCompletedWithValue("abc");
    }

    @Test
    void anEarlyFailureComesInPlaceOfTheBody() {
        CompletableFuture<ShortBodyReader.Gathered> gathered = gather("a", "?");
        late.completeExceptionally(new IOException("it crashed"));
        assertThatThrownBy(gathered::join).hasRootCauseMessage("it crashed");
        assertThat(timers).isEmpty();
    }

    @Test
    void aLateFailureFailsTheBody() {
        CompletableFuture<ShortBodyReader.Gathered> gathered = gather("a", "?");
        timers.get(0).run();
        late.completeExceptionally(new IOException("it crashed"));
        assertThatThrownBy(text(gathered.join().body())::join).hasRootCauseMessage("it crashed");
    }
}
