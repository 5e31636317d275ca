package dev.gangway.api.io;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A stretch of an open file, read on the {@link Disk} pool in constant memory. Closing it closes the file. */
public final class FileBody implements Body {
    private static final Logger LOG = LoggerFactory.getLogger(FileBody.class);
    private static final int PIECE = 64 * 1024;

    private final Disk disk;
    private final FileChannel file;
    private final long length;
    private final long end;
    private long position;
    private volatile CompletableFuture<?> kept = Futures.done();

    public FileBody(Disk disk, FileChannel file, long start, long length) {
        this.disk = disk;
        this.file = file;
        this.length = length;
        this.position = start;
        this.end = start + length;
    }

    /** Opens a stretch of a file; one that fits in a piece is read at once. Blocks, so call it on the pool. */
    public static Body open(Disk disk, Path path, long start, long length) throws IOException {
        FileBody body = new FileBody(disk, FileChannel.open(path), start, length);
        if (length > PIECE) {
            return body;
        }
        try (body) {
            return Bytes.of(List.of(body.nextPiece()));
        }
    }

    /** {@code count} of the bytes that are still to be read, after the first {@code skip}. It takes this body's place. */
    public FileBody stretch(long skip, long count) {
        return new FileBody(disk, file, position + skip, count);
    }

    /** Asks whoever owns the file to leave it open until {@code done}, for a reader that may outlast its request. */
    public void keepUntil(CompletableFuture<?> done) {
        kept = done;
    }

    /** Completes, in one way or the other, when no such reader is left. */
    public CompletableFuture<?> kept() {
        return kept;
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        return position == end ? completedFuture(Body.end()) : disk.call(this::nextPiece);
    }

    private ByteBuffer nextPiece() throws IOException {
        ByteBuffer piece = ByteBuffer.allocate((int) Math.min(PIECE, end - position));
        while (piece.hasRemaining()) {
            if (file.read(piece, position + piece.position()) < 0) {
                throw new EOFException("the file shrank while it was being sent");
            }
        }
        position += piece.position();
        return piece.flip();
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException e) {
            LOG.warn("closing a file failed: {}", e.toString());
        }
    }
}
