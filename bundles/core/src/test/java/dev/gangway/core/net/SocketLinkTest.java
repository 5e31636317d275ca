package dev.gangway.core.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Loop;
import dev.gangway.internal.io.LoopSocket;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The test's thread stands in for the loop, and reports readiness as XNIO would. */
class SocketLinkTest {
    private final SelectorLoop loop = new SelectorLoop();
    private final EndlessSocket socket = new EndlessSocket();
    private final SocketLink link = SocketLink.outbound(socket);

    @AfterEach
    void stop() {
        link.close();
        loop.stop();
    }

    @Test
    void aBackEndThatAlwaysHasMoreIsReadOnceInEachTurn() {
        for (int turn = 0; turn < 3; turn++) {
            CompletableFuture<ByteBuffer> piece = link.read();
            assertThat(piece).isNotDone();

            link.onReadable();

            assertThat(piece).isCompletedWithValueMatching(ByteBuffer::hasRemaining);
        }
    }

    @Test
    void aSecondReportThatTheSocketIsWritableDoesNoHarm() {
        socket.full = true;
        CompletableFuture<Void> written = link.write(List.of(ByteBuffer.allocate(10)));
        assertThat(written).isNotDone();
        socket.full = false;

        link.onWritable();
        link.onWritable();

        assertThat(written).isCompleted();
        assertThat(link.write(List.of(ByteBuffer.allocate(10)))).isCompleted();
    }

    @Test
    void aWaitingReadFailsWhenTheLoopClosesTheSocket() {
        CompletableFuture<ByteBuffer> piece = link.read();

        link.onClosed();

        assertThat(piece).isCompletedExceptionally();
    }

    /** A socket that fills every buffer that it is read into. */
    private final class EndlessSocket implements LoopSocket {
        boolean full;

        @Override
        public Loop loop() {
            return loop;
        }

        @Override
        public ByteBuffer scratch() {
            return loop.scratch;
        }

        @Override
        public SocketAddress localAddress() {
            return UnixDomainSocketAddress.of("local");
        }

        @Override
        public SocketAddress remoteAddress() {
            return UnixDomainSocketAddress.of("remote");
        }

        @Override
        public void observe(Observer observer) {}

        @Override
        public void watchReads(boolean wanted) {}

        @Override
        public void watchWrites(boolean wanted) {}

        @Override
        public int read(ByteBuffer into) {
            return skipAll(into);
        }

        @Override
        public int write(ByteBuffer bytes) {
            return full ? 0 : skipAll(bytes);
        }

        private int skipAll(ByteBuffer buffer) {
            int count = buffer.remaining();
            buffer.position(buffer.limit());
            return count;
        }

        @Override
        public void shutdownOutput() {}

        @Override
        public void close(boolean reset) {}
    }
}
