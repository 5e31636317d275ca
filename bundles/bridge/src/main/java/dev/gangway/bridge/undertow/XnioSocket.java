package dev.gangway.bridge.undertow;

import dev.gangway.internal.io.LoopSocket;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.CompletableFuture;
import org.xnio.IoFuture;
import org.xnio.IoUtils;
import org.xnio.OptionMap;
import org.xnio.Options;
import org.xnio.StreamConnection;
import org.xnio.XnioIoThread;

/** A TCP connection to a back end, on one of XNIO's loops. */
record XnioSocket(XnioLoop loop, StreamConnection connection) implements LoopSocket {
    private static final OptionMap OPTIONS = OptionMap.create(Options.TCP_NODELAY, true);

    /** Connects as {@link XnioLoop#connect} promises. */
    static CompletableFuture<LoopSocket> connect(XnioLoop loop, XnioIoThread thread, SocketAddress address) {
        CompletableFuture<LoopSocket> socket = new CompletableFuture<>();
        IoFuture<StreamConnection> opening = thread.openStreamConnection(address, null, OPTIONS);
        socket.whenComplete((connected, failure) -> opening.cancel());
        opening.addNotifier(
                new IoFuture.HandlingNotifier<StreamConnection, CompletableFuture<LoopSocket>>() {
                    @Override
                    public void handleDone(StreamConnection connection, CompletableFuture<LoopSocket> wanted) {
                        if (!wanted.complete(new XnioSocket(loop, connection))) {
                            IoUtils.safeClose(connection);
                        }
                    }

                    @Override
                    public void handleFailed(IOException cause, CompletableFuture<LoopSocket> wanted) {
                        wanted.completeExceptionally(cause);
                    }

                    @Override
                    public void handleCancelled(CompletableFuture<LoopSocket> wanted) {
                        wanted.completeExceptionally(new ClosedChannelException());
                    }
                },
                socket);
        return socket;
    }

    @Override
    public ByteBuffer scratch() {
        return loop.outboundScratch();
    }

    @Override
    public SocketAddress localAddress() {
        return connection.getLocalAddress();
    }

    @Override
    public SocketAddress remoteAddress() {
        return connection.getPeerAddress();
    }

    @Override
    public void observe(Observer observer) {
        connection.getSourceChannel().setReadListener(ready -> observer.onReadable());
        connection.getSinkChannel().setWriteListener(ready -> observer.onWritable());
        connection.setCloseListener(closed -> loop.run(observer::onClosed));
    }

    @Override
    public void watchReads(boolean wanted) {
        if (!wanted) {
            connection.getSourceChannel().suspendReads();
        } else {
            connection.getSourceChannel().resumeReads();
        }
    }

    @Override
    public void watchWrites(boolean wanted) {
        if (wanted) {
            connection.getSinkChannel().resumeWrites();
        } else {
            connection.getSinkChannel().suspendWrites();
        }
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        return connection.getSourceChannel().read(into);
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        return connection.getSinkChannel().write(bytes);
    }

    @Override
    public void shutdownOutput() throws IOException {
        connection.getSinkChannel().shutdownWrites();
    }

    @Override
    public void close(boolean reset) throws IOException {
        try (connection) {
            if (reset && connection.isOpen()) {
                connection.setOption(Options.CLOSE_ABORT, true);
            }
        }
    }
}
