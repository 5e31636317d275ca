package dev.gangway.core.route;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Status;
import dev.gangway.internal.io.Observers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.osgi.service.component.annotations.Component;

/** The requests under way: counted so that a stop can wait for them, and reported as they end. */
@Component(service = ActiveRequests.class)
public final class ActiveRequests {
    /** nginx's code for a client that left before its response. */
    private static final int CLIENT_GONE = 499;

    private static final Duration POLL = Duration.ofMillis(50);

    private final CompletableFuture<Void> opened = new CompletableFuture<>();
    private final LongAdder begun = new LongAdder();
    private final LongAdder ended = new LongAdder();
    private final Observers<FinishedRequest> observers = new Observers<>();

    /** Lets requests be served. Those that came while the daemon was starting have waited for it. */
    public void open() {
        opened.complete(null);
    }

    CompletableFuture<Void> opened() {
        return opened;
    }

    ActiveRequest begin(Request request) {
        begun.increment();
        ActiveRequest active = new ActiveRequest(request);
        request.ended().thenRun(active::end);
        return active;
    }

    Subscription observe(Consumer<FinishedRequest> observer) {
        return observers.add(observer);
    }

    /**
     * Waits until no request is under way or has begun for a moment, since one may be on a connection and not yet read.
     * Returns how many are left.
     */
    public int awaitQuiet(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        long before;
        do {
            before = ended.sum();
            LockSupport.parkNanos(POLL.toNanos());
        } while (begun.sum() != before && deadline - System.nanoTime() > 0);
        return (int) Math.max(0, begun.sum() - ended.sum());
    }

    /** One request's way through. */
    final class ActiveRequest {
        private final Request request;
        private final long start = System.nanoTime();
        private int status = CLIENT_GONE;
        private LongSupplier bytes = () -> 0;

        private ActiveRequest(Request request) {
            this.request = request;
        }

        long start() {
            return start;
        }

        /** Notes the response, and sees that its body is closed whatever the listener does. */
        Response answer(Response response) {
            if (request.ended().isDone()) {
                // Its client left first, so this is neither sent nor counted.
                response.body().close();
                return response;
            }
            status = response.status();
            if (response.body() instanceof Bytes whole) {
                long sent = Status.allowsBody(status) && !request.method().equals("HEAD") ? whole.length() : 0;
                bytes = () -> sent;
                return response;
            }
            Counted counted = new Counted(response.body());
            bytes = counted.count::get;
            request.ended().thenRun(counted::close);
            return response.withBody(counted);
        }

        private void end() {
            if (!observers.isEmpty()) {
                observers.tell(new FinishedRequest(
                        request, status, bytes.getAsLong(), Duration.ofNanos(System.nanoTime() - start)));
            }
            ended.increment();
        }
    }

    private static final class Counted implements Body {
        private final AtomicLong count = new AtomicLong();
        private final Body body;

        Counted(Body body) {
            this.body = body;
        }

        @Override
        public long length() {
            return body.length();
        }

        @Override
        public CompletableFuture<ByteBuffer> read() {
            return body.read().thenApply(piece -> {
                count.addAndGet(piece.remaining());
                return piece;
            });
        }

        @Override
        public void close() {
            body.close();
        }
    }
}
