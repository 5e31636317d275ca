package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.text.Octets;
import dev.gangway.internal.memory.MemoryBudget;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Gangway's end of a connection to a scripted back end. Each whole request that is written to it becomes a {@link BackendCall}. */
final class MemoryLink implements Link {
    final Scheduler scheduler;
    private final MemoryAccount memory = MemoryBudget.HEAP.openUncut();
    private final StringBuilder written = new StringBuilder();
    private final Pipe input = new Pipe();
    private final InetSocketAddress address;
    private final Consumer<BackendCall> backend;
    private final Loop loop;
    private int requests;
    private boolean open = true;
    private boolean hungUp;

    MemoryLink(Scheduler scheduler, Loop loop, InetSocketAddress address, Consumer<BackendCall> backend) {
        this.scheduler = scheduler;
        this.loop = loop;
        this.address = address;
        this.backend = backend;
    }

    int port() {
        return address.getPort();
    }

    int requests() {
        return requests;
    }

    int unreadPieces() {
        return input.unreadPieces();
    }

    /** Whether Gangway has not closed it. */
    boolean isOpen() {
        return open;
    }

    /** Sends octets from the back end to Gangway. */
    void deliver(String octets) {
        loop.execute(() -> input.write(Octets.bytes(octets)));
    }

    /** Closes the back end's side. */
    void hangUp() {
        hungUp = true;
        loop.execute(input::end);
    }

    @Override
    public CompletableFuture<Void> write(List<ByteBuffer> buffers) {
        if (!open || hungUp) {
            return failedFuture(new ClosedChannelException());
        }
        buffers.forEach(buffer -> written.append(ISO_8859_1.decode(buffer)));
        String octets = written.toString();
        // A FastCGI record starts with its version, which is 1.
        (octets.startsWith("\1") ? FastCgiCall.parse(this, octets) : HttpCall.parse(this, octets)).ifPresent(call -> {
            written.setLength(0);
            requests++;
            backend.accept(call);
        });
        return Futures.done();
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        return input.read();
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public SocketAddress localAddress() {
        return new InetSocketAddress(address.getAddress(), 0);
    }

    @Override
    public SocketAddress remoteAddress() {
        return address;
    }

    @Override
    public MemoryAccount memory() {
        return memory;
    }

    @Override
    public boolean isOverLimit() {
        return false;
    }

    @Override
    public void finish() {
        close();
    }

    @Override
    public void reset() {
        close();
    }

    @Override
    public void close() {
        open = false;
        memory.close();
        input.close();
    }
}
