package dev.gangway.pgi.portlet;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.portlet.PortletResponse;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.ResponseBlock;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a portlet writes into a {@link Response}. A small body is sent whole, and a large or flushed one is
 * streamed.
 */
final class PortletOutput implements PortletResponse {
    private static final int PIECE = 64 * 1024;

    private final int headLimit;
    private final CompletableFuture<Response> response = new CompletableFuture<>();
    private final List<Block.Line> lines = new ArrayList<>();
    private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();
    private final OutputStream body = new BodyStream();
    private final BlockingBodyPipe pipe = new BlockingBodyPipe();
    private List<Block.Line> loginLines = List.of();
    private int headSize;
    private long declared = Body.UNKNOWN;
    private long written;

    PortletOutput(int headLimit) {
        this.headLimit = headLimit;
    }

    CompletableFuture<Response> response() {
        return response;
    }

    @Override
    public PortletResponse status(int status) {
        return header("Status", Integer.toString(status));
    }

    @Override
    public PortletResponse header(String name, String value) {
        if (response.isDone()) {
            throw new IllegalStateException("the headers have been sent; set them before writing the body");
        }
        Block.Line line = new Block.Line(new Key(name), new Header(name, Octets.of(value)).value());
        headSize += name.length() + line.value().length() + ": \r\n".length();
        if (headSize > headLimit) {
            throw new IllegalStateException("the headers are over " + headLimit + " bytes; raise limits.response-head");
        }
        lines.add(line);
        return this;
    }

    /** Replaces the headers of any earlier call, so that a visitor is never logged in as two users. */
    @Override
    public PortletResponse login(@Nullable String name) {
        int before = lines.size();
        PortletResponse.super.login(name);
        List<Block.Line> added = List.copyOf(lines.subList(before, lines.size()));
        loginLines.forEach(lines::remove);
        loginLines = added;
        return this;
    }

    @Override
    public OutputStream body() {
        return body;
    }

    /** Replaces all that the portlet has written by a status with no body, or throws {@code why} if some of it has been sent. */
    void refuse(int status, IOException why) throws IOException {
        if (response.isDone()) {
            throw why;
        }
        lines.clear();
        headSize = 0;
        unsent.reset();
        written = 0;
        status(status);
    }

    /** Completes the response after the portlet has returned. */
    void finish() throws IOException {
        if (response.isDone()) {
            sendPiece();
        }
        ResponseBlock head = head();
        if (declared != Body.UNKNOWN && declared != written) {
            throw new IOException("it wrote " + written + " bytes, but its Content-Length is " + declared);
        }
        pipe.end();
        response.complete(head.with(Bytes.of(unsent.toByteArray())));
    }

    /** Fails the response or the rest of its body, and tells whether the portlet was still producing either. */
    boolean fail(Failure failure) {
        response.completeExceptionally(failure);
        return pipe.fail(failure);
    }

    private ResponseBlock head() {
        if (new Block(lines).first("content-type").isEmpty()) {
            lines.add(new Block.Line(new Key("content-type"), OutputHead.HTML));
        }
        ResponseBlock head = ResponseBlock.of(new Block(lines));
        declared = head.length();
        return head;
    }

    private void sendPiece() throws IOException {
        if (!response.isDone()) {
            ResponseBlock head = head();
            response.complete(head.with(pipe.asBody(declared)));
        }
        if (declared != Body.UNKNOWN && written > declared) {
            throw new IOException("it wrote more than its Content-Length of " + declared);
        }
        if (unsent.size() > 0) {
            pipe.put(ByteBuffer.wrap(unsent.toByteArray()));
            unsent.reset();
        }
    }

    private final class BodyStream extends OutputStream {
        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            int done = 0;
            while (done < length) {
                if (unsent.size() == PIECE) {
                    sendPiece();
                }
                int count = Math.min(length - done, PIECE - unsent.size());
                unsent.write(bytes, offset + done, count);
                done += count;
                written += count;
            }
        }

        @Override
        public void flush() throws IOException {
            sendPiece();
        }
    }
}
