package dev.gangway.core.compress;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.Site;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Status;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.web.LiveResponses;
import dev.gangway.internal.web.Piece;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The step for the route key {@code compress}. It sends text in gzip to a client that takes it. */
@Component(service = {Compression.class, StatusReporter.class})
public final class Compression implements StatusReporter {
    private static final Logger LOG = LoggerFactory.getLogger(Compression.class);

    /** A shorter body would save less than gzip's framing and headers take. */
    private static final int SHORTEST = 256;

    /** A file up to this size is read whole, so that its deflated form can be kept. A larger one is compressed as a stream. */
    private static final int LARGEST_KEPT_FILE = 4 << 20;

    private final SegmentCache cache;
    private final Segmenter segmenter;
    private final Subscription edits;
    private final Savings savings = new Savings();
    private final LongAdder skipped = new LongAdder();

    @Activate
    public Compression(@Reference Site site, @Reference Disk disk) {
        this(site, disk, System::nanoTime);
    }

    /** {@code clock} is that of the loops. */
    Compression(Site site, Disk disk, LongSupplier clock) {
        cache = new SegmentCache(cacheSize(site.settings()), clock);
        segmenter = new Segmenter(cache, disk);
        edits = site.onChange(settings -> cache.resize(cacheSize(settings)));
    }

    @Deactivate
    void deactivate() {
        edits.close();
        cache.close();
    }

    /** Reads the key {@code compress} from a route's table. */
    public static boolean isOn(SettingsTable route) {
        return route.get("compress", ValueType.FLAG).orElse(false);
    }

    private static long cacheSize(Settings settings) {
        return Math.min(settings.limits().cache(), MemoryBudget.HEAP.limit()) / 2;
    }

    /** Yields the response as its visitor is to get it. Call it on the request's loop, where the future also completes. */
    public CompletableFuture<Response> apply(Request request, Response response) {
        Body body = response.body();
        if (response.status() == 304) {
            return completedFuture(response.withHeaders(GzipHeaders.ofNotModified(request, response.headers())));
        } else if (!Status.allowsBody(response.status()) || !GzipHeaders.allowCompression(response.headers())) {
            return completedFuture(response);
        } else if (!wantsGzip(request)
                || response.status() == 206
                || (body.length() != Body.UNKNOWN && body.length() < SHORTEST)) {
            return completedFuture(plain(response));
        } else if (body instanceof Bytes whole) {
            return whole.provenance() == null && isKeptFile(response)
                    ? ofFile(request, response, whole.toArray())
                    : ofWhole(request, response, Piece.allOf(whole));
        } else if (body instanceof FileBody && isKeptFile(response) && MemoryBudget.HEAP.canSpare(body.length())) {
            return Bodies.collect(request.loop(), request.memory(), body, body.length(), IllegalStateException::new)
                    .thenCompose(text -> ofFile(request, response.withBody(Bytes.of(text)), text));
        }
        Body source = isUrgent(request, response) ? body : new BatchedBody(request, body);
        return completedFuture(gzip(response, new GzipStream(request, source, segmenter, savings)));
    }

    /** Whether each piece must be sent the moment that it comes. */
    private static boolean isUrgent(Request request, Response response) {
        return response.body() instanceof Piece.Stream
                || request.variables().containsKey("NO_BUFFERING")
                || LiveResponses.isLive(response.headers());
    }

    private static boolean wantsGzip(Request request) {
        return AcceptEncoding.wantsGzip(request.variable("HTTP_ACCEPT_ENCODING"))
                && !GzipHeaders.forbidsTransforming(request.variable("HTTP_CACHE_CONTROL"));
    }

    private static boolean isKeptFile(Response response) {
        return response.body().length() <= LARGEST_KEPT_FILE && FileIdentity.isFile(response.headers());
    }

    private CompletableFuture<Response> ofFile(Request request, Response response, byte[] text) {
        FileIdentity identity = FileIdentity.of(request, response.headers(), text);
        return ofWhole(request, response, List.of(new Piece(ByteBuffer.wrap(text), Piece.COMMON, identity)));
    }

    /** A body that is all in memory can still be sent plain, and is if the daemon is short of processors or of memory. */
    private CompletableFuture<Response> ofWhole(Request request, Response response, List<Piece> pieces) {
        CompletableFuture<List<Segment>> made = segmenter.segmentsOf(pieces, Segmenter.WhenBusy.GIVE_UP);
        if (Futures.hasSucceeded(made)) {
            return completedFuture(gzip(response, made.join()));
        } else if (!made.isDone() && !request.memory().tryPin(((Bytes) response.body()).slices())) {
            skipped.increment();
            return completedFuture(plain(response));
        }
        return request.loop().resume(made).handle((segments, failure) -> {
            if (failure == null) {
                return gzip(response, segments);
            }
            skipped.increment();
            if (!Failure.isExpected(failure)) {
                request.log(LOG, Level.ERROR)
                        .setCause(failure)
                        .log("the response is sent plain, since deflating it failed");
            }
            return plain(response);
        });
    }

    private static Response plain(Response response) {
        return response.withHeaders(GzipHeaders.ofPlain(response.headers()));
    }

    private Response gzip(Response response, List<Segment> segments) {
        Bytes body = Bytes.of(new GzipFraming().frame(segments, true));
        savings.add(segments, body.length());
        return gzip(response, body);
    }

    private static Response gzip(Response response, Body body) {
        return new Response(response.status(), response.reason(), GzipHeaders.ofGzip(response.headers()), body);
    }

    @Override
    public Report report() {
        List<Metric> metrics = List.of(
                Metric.counter("compression.plain.bytes", "Bytes of text in compressed responses", savings.plain()),
                Metric.counter("compression.gzip.bytes", "Bytes that those responses have in gzip", savings.gzip()),
                Metric.counter(
                        "compression.deflated.bytes", "Bytes of text that had to be deflated", segmenter.deflated()),
                Metric.counter("compression.skipped", "Responses sent plain because of overload", skipped.sum()),
                Metric.gauge("compression.kept.bytes", "Bytes taken by kept deflated text", cache.bytes()));
        String summary = "%s of text sent as %s; %s deflated, %s kept"
                .formatted(
                        Units.bytes(savings.plain()),
                        Units.bytes(savings.gzip()),
                        Units.bytes(segmenter.deflated()),
                        Units.bytes(cache.bytes()));
        return new Report("compression", summary, metrics, Optional.empty());
    }
}
