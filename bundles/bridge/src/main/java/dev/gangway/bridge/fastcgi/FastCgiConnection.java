package dev.gangway.bridge.fastcgi;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.text.Times;
import dev.gangway.bridge.ConnectionTimer;
import dev.gangway.bridge.OpenConnections;
import dev.gangway.internal.fastcgi.MalformedRecord;
import dev.gangway.internal.fastcgi.RecordParser;
import dev.gangway.internal.fastcgi.Records;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A front end's connection. It carries one request at a time, and is read all the while: its closing is the only word
 * that nginx gives of a visitor who has left.
 *
 * <p>A kept connection has no time limit between requests. Only the front end knows when none is on its way, so only the
 * front end can close one without losing a request.
 */
final class FastCgiConnection implements OpenConnections.Connection {
    private static final Logger LOG = LoggerFactory.getLogger(FastCgiConnection.class);

    private final Link link;
    private final FastCgiListener listener;
    private final RecordParser parser = new RecordParser(this::take);
    private final Consumer<ByteBuffer> onInput = this::onInput;
    private final Consumer<Throwable> onFailure = this::onFailure;
    private final ConnectionTimer timeLimit;

    /** The request under way, or else the last. */
    private @Nullable FastCgiRequest call;

    /** What must be written before more is read, so that a peer which never reads cannot pile up replies. */
    private CompletableFuture<Void> owed = Futures.done();

    /** What is charged for input that has been read and is still held. */
    private long held;

    private boolean used;
    private boolean reading;
    private boolean closed;

    FastCgiConnection(Link link, FastCgiListener listener) {
        this.link = link;
        this.listener = listener;
        this.timeLimit = new ConnectionTimer(link.loop());
    }

    void start() {
        reading = true;
        CompletableFuture<ByteBuffer> input = link.read();
        if (!input.isDone()) {
            watchTime();
        }
        loop().when(input, onInput, onFailure);
    }

    @Override
    public Loop loop() {
        return link.loop();
    }

    boolean isFromTrustedProxy() {
        return link.remoteAddress() instanceof InetSocketAddress peer
                && listener.settings().clients().trusts(peer.getAddress());
    }

    private void onInput(ByteBuffer input) {
        if (!input.hasRemaining()) {
            if (call != null ? call.awaitsHead() : parser.isWithinRecord()) {
                refuse("it ended in the head of a request");
            }
            close();
            return;
        }
        try {
            parser.parse(input);
            if (call != null) {
                call.serveIfReady();
            }
        } catch (MalformedRecord e) {
            refuse(e.getMessage() + "; only a FastCGI front end should connect here");
        }
        reading = false;
        proceed();
    }

    private void onFailure(Throwable failure) {
        if (!(failure instanceof IOException)) {
            LOG.error("a FastCGI connection failed", failure);
        }
        close();
    }

    private void take(int type, int id, ByteBuffer content) throws MalformedRecord {
        if (closed) {
            return;
        }
        if (id == Records.MANAGEMENT) {
            used = true;
            reply(type == Records.GET_VALUES ? listener.values(content) : Records.unknownType(type));
        } else if (type == Records.BEGIN_REQUEST) {
            begin(id, content);
        } else if (call != null && call.id == id) {
            switch (type) {
                case Records.PARAMS -> call.takeParams(content);
                case Records.STDIN -> call.takeStdin(content);
                case Records.ABORT_REQUEST -> call.abort();
                default -> LOG.debug("a record of type {} means nothing to a responder", type);
            }
        }
    }

    private void begin(int id, ByteBuffer content) throws MalformedRecord {
        if (content.remaining() != 8) {
            throw new MalformedRecord("BEGIN_REQUEST has " + content.remaining() + " bytes, and should have 8");
        }
        if (call != null && !call.isOver()) {
            if (call.id == id) {
                throw new MalformedRecord("request " + id + " is begun twice");
            }
            reply(Records.endRequest(id, Records.CANT_MPX_CONN));
            return;
        }
        used = true;
        call = new FastCgiRequest(
                id, (content.get(2) & Records.KEEP_CONN) != 0, this, listener.router, listener.settings());
        if (content.getShort(0) != Records.RESPONDER) {
            call.decline();
        }
    }

    /** Reads on, or closes, unless something has to happen first. Whatever that is calls this again. */
    void proceed() {
        if (closed || !chargeInput() || !owed.isDone()) {
            return;
        }
        if (call != null && call.isOver() && !call.awaitsBody() && !isKeptAfter(call)) {
            end(call.hasAllInput() ? link::close : link::finish);
            return;
        }
        watchTime();
        if (!reading && (call == null || !call.isFull())) {
            reading = true;
            CompletableFuture<ByteBuffer> input = link.read();
            if (input.isDone()) {
                // A flood takes its turn with the loop's other connections.
                loop().execute(() -> loop().when(input, onInput, onFailure));
            } else {
                loop().when(input, onInput, onFailure);
            }
        }
    }

    /** Brings the charge for input up to date, or else closes. */
    private boolean chargeInput() {
        long before = held;
        held = parser.held() + (call == null ? 0 : call.held());
        if (held != before && !link.memory().tryCharge(held - before)) {
            close();
        }
        return !closed;
    }

    private boolean isKeptAfter(FastCgiRequest request) {
        return request.keepsConnection() && (listener.isOpen() || request.heedsFarewell());
    }

    /** A request that comes in one read sets no timer. */
    private void watchTime() {
        if (!used || (call != null && call.awaitsHead())) {
            if (!timeLimit.isSet()) {
                timeLimit.set(
                        Limits.HEAD_TIME, () -> refuse("it sent no request in " + Times.format(Limits.HEAD_TIME)));
            }
        } else if (call != null && call.isOver() && call.awaitsBody() && !call.keepsConnection()) {
            timeLimit.set(Limits.STALL_TIME, this::close);
        } else {
            timeLimit.clear();
        }
    }

    CompletableFuture<Void> write(List<ByteBuffer> records) {
        CompletableFuture<Void> written = link.write(records);
        return Futures.hasSucceeded(written)
                ? written
                : written.whenComplete((done, failure) -> {
                    if (failure != null) {
                        close();
                    }
                });
    }

    /** Sends a record that is no part of a response. */
    void reply(ByteBuffer record) {
        owe(List.of(record));
    }

    /** Sends the end of a response. */
    CompletableFuture<Void> conclude(List<ByteBuffer> records) {
        if (call != null && call.heedsFarewell() && !listener.isOpen()) {
            // In the same write, or nginx could send the next request first.
            records.add(Records.farewell(call.id));
        }
        CompletableFuture<Void> written = owe(records);
        proceed();
        return written;
    }

    private CompletableFuture<Void> owe(List<ByteBuffer> records) {
        CompletableFuture<Void> written = write(records);
        owed = written;
        if (!written.isDone()) {
            written.thenRun(this::proceed);
        }
        return written;
    }

    /** Ends the connection in the middle of a response. */
    void cut() {
        CompletableFuture<Void> written = link.write(List.of(Records.poison()));
        end(() -> written.whenComplete((done, failure) -> link.finish()));
    }

    @Override
    public void askToClose() {
        if (closed || call == null || !call.isOver()) {
            return;
        }
        if (call.heedsFarewell()) {
            reply(Records.farewell(call.id));
        } else {
            proceed();
        }
    }

    @Override
    public void closeIfIdle() {
        if ((call == null || call.isOver()) && owed.isDone()) {
            close();
        }
    }

    private void refuse(String why) {
        if (!closed) {
            SocketAddress peer =
                    link.remoteAddress() instanceof InetSocketAddress ? link.remoteAddress() : link.localAddress();
            LOG.warn("closed the FastCGI connection from {}: {}", Listener.spell(peer), why);
            close();
        }
    }

    private void close() {
        end(link::close);
    }

    private void end(Runnable closeLink) {
        if (!closed) {
            closed = true;
            timeLimit.clear();
            listener.connections.remove(this);
            if (call != null) {
                call.abandon();
            }
            closeLink.run();
        }
    }
}
