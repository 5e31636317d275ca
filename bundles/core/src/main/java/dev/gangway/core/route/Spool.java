package dev.gangway.core.route;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.site.Limits;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.internal.memory.MemoryBudget;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes in a request's whole body before anything runs. So a program never sees part of an upload, a slow client holds
 * no process, and nginx has sent everything before it is given response headers, after which it would send no more.
 *
 * <p>A spool file is unlinked as soon as it is open, so not even kill -9 leaves one behind.
 */
final class Spool {
    private static final int IN_MEMORY = 256 * 1024;

    /** What an upload that is bound for the disk gathers for each write. */
    private static final int BATCH = 16 * 1024;

    private final Disk disk;
    private final Path folder;
    private final Supplier<Limits> limits;
    private final AtomicLong onDisk = new AtomicLong();

    Spool(Disk disk, Path folder, Supplier<Limits> limits) {
        this.disk = disk;
        this.folder = folder;
        this.limits = limits;
    }

    /**
     * Returns the step that calls {@code handler}, on the request's loop, with the body whole and CONTENT_LENGTH to match. The body lasts until
     * the handler has answered and the request has ended, whichever is later, or for as long as it is {@link FileBody#kept}.
     */
    Handler before(Handler handler) {
        return request -> measure(request, handler);
    }

    private CompletableFuture<Response> measure(Request request, Handler handler) {
        Body body = request.body();
        if (body.length() > limits.get().requestBody()) {
            return failedFuture(tooLarge());
        }
        if (body.length() == 0 || body instanceof Bytes || body instanceof FileBody) {
            return Futures.attempt(() -> handler.handle(withLength(request)));
        }
        Upload upload = new Upload(request.loop(), body, request.memory());
        return request.loop()
                .repeat(upload::step)
                .thenCompose(done -> handler.handle(withLength(request.withBody(upload.whole()))))
                .whenComplete((answer, failure) -> request.ended().thenRun(upload::releaseWhenUnused));
    }

    private static Request withLength(Request request) {
        String length = Long.toString(request.body().length());
        String declared = request.variable("CONTENT_LENGTH");
        if (declared.equals(length) || (declared.isEmpty() && request.body().length() == 0)) {
            return request;
        }
        Map<String, String> variables = new HashMap<>(request.variables());
        variables.put("CONTENT_LENGTH", length);
        return request.withVariables(variables);
    }

    private Failure tooLarge() {
        return new Failure(413, "the body is over " + limits.get().requestBody() + " bytes; raise limits.request-body");
    }

    /** One body on its way in. */
    private final class Upload {
        private final Loop loop;
        private final Body source;
        private final ChargedBuffer buffered;
        private @Nullable FileChannel file;
        private @Nullable FileBody spooled;
        private long written;

        Upload(Loop loop, Body source, MemoryAccount memory) {
            this.buffered = new ChargedBuffer(memory);
            this.loop = loop;
            this.source = source;
        }

        CompletableFuture<Boolean> step() {
            return loop.within(Limits.STALL_TIME, source.read(), () -> new Failure(408, "the upload has stalled"))
                    .exceptionallyCompose(failure -> failedFuture(Failure.from(failure, 400)))
                    .thenCompose(piece -> piece.hasRemaining() ? take(piece) : finish());
        }

        private CompletableFuture<Boolean> take(ByteBuffer piece) {
            if (length() + piece.remaining() > limits.get().requestBody()) {
                return failedFuture(tooLarge());
            }
            buffered.append(piece);
            boolean stays = buffered.size() <= BATCH
                    || (file == null
                            && Math.max(source.length(), buffered.size()) <= IN_MEMORY
                            && MemoryBudget.HEAP.isPlentiful());
            return stays ? completedFuture(true) : flush().thenApply(done -> true);
        }

        private CompletableFuture<Boolean> finish() {
            if (source.length() != Body.UNKNOWN && source.length() != length()) {
                return failedFuture(
                        new Failure(400, "the upload has " + length() + " of its " + source.length() + " bytes"));
            }
            return file == null ? completedFuture(false) : flush().thenApply(done -> false);
        }

        private CompletableFuture<Boolean> flush() {
            List<ByteBuffer> bytes = buffered.slices();
            written += buffered.size();
            if (onDisk.addAndGet(buffered.size()) > limits.get().spool()) {
                return failedFuture(new Failure(
                        Failure.Kind.OVERLOADED, "the uploads under way fill the spool; raise limits.spool"));
            }
            return loop.resume(disk.call(() -> append(bytes))).whenComplete((done, failure) -> buffered.clear());
        }

        private boolean append(List<ByteBuffer> pieces) {
            try {
                if (file == null) {
                    Files.createDirectories(folder);
                    file = FileChannel.open(
                            folder.resolve(UUID.randomUUID().toString()),
                            StandardOpenOption.CREATE_NEW,
                            StandardOpenOption.READ,
                            StandardOpenOption.WRITE,
                            StandardOpenOption.DELETE_ON_CLOSE);
                }
                for (ByteBuffer piece : pieces) {
                    while (piece.hasRemaining()) {
                        file.write(piece);
                    }
                }
                return true;
            } catch (IOException e) {
                throw new Failure(
                        Failure.Kind.UNAVAILABLE,
                        "the upload cannot be spooled (" + e.getMessage() + "); make room in " + folder);
            }
        }

        private long length() {
            return written + buffered.size();
        }

        Body whole() {
            if (file == null) {
                return Bytes.of(buffered.join());
            }
            spooled = new FileBody(disk, file, 0, written);
            return spooled;
        }

        void releaseWhenUnused() {
            (spooled == null ? Futures.done() : spooled.kept()).whenComplete((done, failure) -> release());
        }

        /** Freeing a large file's blocks takes a while, so the file is closed on the pool. */
        private void release() {
            onDisk.addAndGet(-written);
            FileChannel open = file;
            if (open != null) {
                disk.call(() -> {
                    open.close();
                    return true;
                });
            }
        }
    }
}
