package dev.gangway.core.net;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Loop;
import dev.gangway.internal.io.LoopSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A socket on a {@link SelectorLoop}. One that never has to wait is never registered with the selector. */
final class SelectorSocket implements LoopSocket {
    private final SelectorLoop loop;
    private final SocketChannel channel;
    private final SocketAddress local;
    private final SocketAddress remote;
    private @Nullable Observer observer;
    private @Nullable SelectionKey key;

    SelectorSocket(SelectorLoop loop, SocketChannel channel) throws IOException {
        this.loop = loop;
        this.channel = channel;
        this.local = channel.getLocalAddress();
        this.remote = channel.getRemoteAddress();
        channel.configureBlocking(false);
        if (local instanceof InetSocketAddress) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        }
    }

    /** Connects as {@link SelectorLoop#connect} promises. */
    static CompletableFuture<LoopSocket> connect(SelectorLoop loop, SocketAddress address) {
        CompletableFuture<LoopSocket> socket = new CompletableFuture<>();
        try {
            SocketChannel channel = address instanceof UnixDomainSocketAddress
                    ? SocketChannel.open(StandardProtocolFamily.UNIX)
                    : SocketChannel.open();
            socket.whenComplete((connected, failure) -> {
                if (failure != null) {
                    discard(channel);
                }
            });
            channel.configureBlocking(false);
            if (channel.connect(address) || channel.finishConnect()) {
                socket.complete(new SelectorSocket(loop, channel));
            } else {
                loop.register(channel, SelectionKey.OP_CONNECT, () -> finishConnect(loop, channel, socket));
            }
        } catch (IOException | RuntimeException e) {
            socket.completeExceptionally(e);
        }
        return socket;
    }

    private static void finishConnect(SelectorLoop loop, SocketChannel channel, CompletableFuture<LoopSocket> socket) {
        try {
            if (channel.finishConnect()) {
                loop.register(channel, 0, () -> {});
                socket.complete(new SelectorSocket(loop, channel));
            }
        } catch (IOException | RuntimeException e) {
            socket.completeExceptionally(e);
        }
    }

    private static void discard(SocketChannel channel) {
        try {
            channel.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(SelectorSocket.class).debug("closing a connection failed", e);
        }
    }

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
        return local;
    }

    @Override
    public SocketAddress remoteAddress() {
        return remote;
    }

    @Override
    public void observe(Observer given) {
        observer = given;
    }

    @Override
    public void watchReads(boolean wanted) throws IOException {
        watch(SelectionKey.OP_READ, wanted);
    }

    @Override
    public void watchWrites(boolean wanted) throws IOException {
        watch(SelectionKey.OP_WRITE, wanted);
    }

    private void watch(int operation, boolean wanted) throws IOException {
        if (key == null) {
            key = loop.register(channel, wanted ? operation : 0, this::onReady);
        } else if (wanted) {
            key.interestOpsOr(operation);
        } else {
            key.interestOpsAnd(~operation);
        }
    }

    private void onReady() {
        SelectionKey ready = requireNonNull(key);
        if (ready.isValid() && ready.isWritable()) {
            requireNonNull(observer).onWritable();
        }
        if (ready.isValid() && ready.isReadable()) {
            requireNonNull(observer).onReadable();
        }
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        return channel.read(into);
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        return channel.write(bytes);
    }

    @Override
    public void shutdownOutput() throws IOException {
        channel.shutdownOutput();
    }

    @Override
    public void close(boolean reset) throws IOException {
        try (channel) {
            if (reset) {
                channel.setOption(StandardSocketOptions.SO_LINGER, 0);
            }
        }
    }
}
