package dev.gangway.bridge.undertow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.undertow.connector.PooledByteBuffer;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BufferPoolTest {
    private final BufferPool pool = new BufferPool(64, 8, 2);

    @Test
    void lendsABufferAgainWithAllItsRoomEvenIfItWasMovedAfterItsReturn() {
        PooledByteBuffer first = pool.allocate();
        ByteBuffer buffer = first.getBuffer().putInt(1);
        first.close();
        buffer.flip();

        assertThat(pool.allocate().getBuffer()).isSameAs(buffer).returns(64, ByteBuffer::remaining);
    }

    @Test
    void theLastHolderCanNeitherUseNorGiveBackABufferThatIsLentAgain() {
        PooledByteBuffer first = pool.allocate();
        first.close();
        ByteBuffer second = pool.allocate().getBuffer().putInt(1);
        first.close();

        assertThatIllegalStateException().isThrownBy(first::getBuffer);
        assertThat(second.position()).isEqualTo(4);
        assertThat(pool.allocate().getBuffer()).isNotSameAs(second);
    }

    @Test
    void whatOneThreadMayNotKeepServesTheOthers() {
        List<PooledByteBuffer> lent = Stream.generate(pool::allocate).limit(3).toList();
        ByteBuffer third = lent.get(2).getBuffer();
        lent.forEach(PooledByteBuffer::close);

        assertThat(CompletableFuture.supplyAsync(pool::allocate).join().getBuffer())
                .isSameAs(third);
    }
}
