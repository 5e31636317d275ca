package dev.gangway.bridge.undertow;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.internal.io.LoopSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class XnioSocketTest {
    private final IoThreads threads = new IoThreads();
    private final XnioLoop loop = threads.loop(threads.worker.getIoThread());
    private final ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final CompletableFuture<Boolean> readableOnLoop = new CompletableFuture<>();
    private final CompletableFuture<Boolean> closedOnLoop = new CompletableFuture<>();

    XnioSocketTest() throws IOException {}

    @AfterEach
    void stop() throws IOException {
        threads.worker.shutdown();
        server.close();
    }

    @Test
    void inputIsReportedOnTheLoopThatConnected() throws Exception {
        LoopSocket socket = connect();
        try (Socket peer = server.accept()) {
            peer.getOutputStream().write(1);

            assertThat(readableOnLoop.get(1, MINUTES)).isTrue();
            assertThat(onLoop(() -> socket.read(socket.scratch().clear()))).isEqualTo(1);
        }
    }

    @Test
    void aResetReachesThePeerAsAFailure() throws Exception {
        LoopSocket socket = connect();
        try (Socket peer = server.accept()) {
            onLoop(() -> {
                socket.close(true);
                return true;
            });

            assertThatThrownBy(() -> peer.getInputStream().read()).isInstanceOf(SocketException.class);
        }
    }

    /** Otherwise a pool would keep a connection whose loop no longer runs. */
    @Test
    void theEndOfTheLoopIsReportedAsAClose() throws Exception {
        connect();

        threads.worker.shutdown();

        assertThat(closedOnLoop.get(1, MINUTES)).isTrue();
    }

    private LoopSocket connect() throws Exception {
        LoopSocket socket =
                loop.submit(() -> loop.connect(server.getLocalSocketAddress())).get(1, MINUTES);
        return onLoop(() -> {
            socket.observe(new LoopSocket.Observer() {
                @Override
                public void onReadable() {
                    readableOnLoop.complete(loop.isCurrent());
                }

                @Override
                public void onWritable() {}

                @Override
                public void onClosed() {
                    closedOnLoop.complete(loop.isCurrent());
                }
            });
            socket.watchReads(true);
            return socket;
        });
    }

    private <T> T onLoop(Callable<T> work) throws Exception {
        FutureTask<T> task = new FutureTask<>(work);
        loop.execute(task);
        return task.get(1, MINUTES);
    }
}
