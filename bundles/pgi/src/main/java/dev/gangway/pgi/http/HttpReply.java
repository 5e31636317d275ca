package dev.gangway.pgi.http;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.ByteRange;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.web.Piece;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.policy.HttpPolicy;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.wire.Uncacheable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Makes the visitor's response from an output that has no ESI. The visitor's conditions and range are applied here, since the source may
 * not have seen them.
 */
public final class HttpReply {
    /** For these reasons a request passes the cache by because the settings say so, which RFC 9211 calls a bypass. */
    private static final Set<Miss.Reason> BY_SETTINGS =
            Set.of(Uncacheable.ROUTE_SETTING, Uncacheable.PRIVATE_COOKIE, Uncacheable.SIGNED_IN);

    private HttpReply() {}

    public static Response of(Request request, CacheResult<Output> result) {
        Output output = result.value();
        OutputHead head = output.head();
        Headers headers = headers(result, request.loop().nanoTime());
        Body body = output instanceof Output.Whole whole
                ? bodyOf(whole.bytes(), result)
                : ((Output.Streamed) output).body();
        if (head.allowsConditions()
                && Validators.isConditional(request)
                && Validators.of(headers).isUnchanged(request)) {
            body.close();
            return Response.notModified(headers);
        }
        String asked = request.variable("HTTP_RANGE");
        if (!asked.isEmpty()
                && head.allowsConditions()
                && request.method().equals("GET")
                && Validators.of(headers).allowsRange(request)) {
            Optional<ByteRange> range = ByteRange.parse(asked, body.length());
            if (range.isPresent() && output instanceof Output.Whole whole) {
                return part(headers, whole.bytes().slice(), range.get());
            } else if (range.isPresent()
                    && asked.equals(HttpPolicy.WHOLE_RANGE)
                    && body.length() > 0
                    && result.miss() != null) {
                // The source was asked for the whole in place of this range, and the whole could not be stored.
                return new Response(206, ofPart(headers, range.get().within(body.length())), body);
            }
        }
        return new Response(head.status(), head.reason(), headers, body);
    }

    private static Bytes bodyOf(TextSlice text, CacheResult<Output> result) {
        return result.uncached() == null
                ? Piece.join(List.of(new Piece(text.slice(), Piece.COMMON, text.identity())))
                : Bytes.of(List.of(text.slice()));
    }

    /** The digests that are removed describe the content of the message, and so would be untrue of a part (RFC 9530, section 2). */
    private static Headers ofPart(Headers whole, String range) {
        return whole.without("Content-MD5")
                .without("Content-Digest")
                .without("Content-Range")
                .with("Content-Range", range);
    }

    private static Headers headers(CacheResult<Output> result, long now) {
        OutputHead head = result.value().head();
        boolean aged = result.uncached() == null && result.verdict() != Trace.Verdict.STORED;
        List<Header> headers = new ArrayList<>(head.http().visible().list());
        if (aged) {
            headers.removeIf(header -> header.is("Age"));
            headers.add(new Header(
                    "Age",
                    Long.toString(head.http().rules().age() + head.age(now).toSeconds())));
        }
        headers.add(new Header("Cache-Status", cacheStatus(result)));
        return new Headers(headers);
    }

    /** Returns this cache's member of the Cache-Status header (RFC 9211). */
    public static String cacheStatus(CacheResult<Output> result) {
        long left = Math.floorDiv(-result.overdue(), 1_000_000_000L);
        if (result.miss() == null && result.uncached() == null) {
            return "gangway; hit; ttl=" + left;
        }
        return "gangway; fwd=" + forwarded(result)
                + switch (result.verdict()) {
                    case STORED -> "; stored";
                    case SHARED -> "; collapsed";
                    case STALE -> "; ttl=" + left + "; detail=stale-if-error";
                    default -> "";
                };
    }

    private static String forwarded(CacheResult<Output> result) {
        if (result.miss() == null) {
            Miss.Reason why = requireNonNull(result.uncached()).reason();
            return why == Uncacheable.METHOD ? "method" : BY_SETTINGS.contains(why) ? "bypass" : "request";
        }
        return switch (result.miss()) {
            case ABSENT -> "uri-miss";
            case OTHER_VARIANT -> "vary-miss";
            case STALE, OUTDATED -> "stale";
            case REVALIDATED -> "stale; fwd-status=304";
        };
    }

    private static Response part(Headers headers, ByteBuffer whole, ByteRange range) {
        String within = range.within(whole.remaining());
        return range.length() == 0
                ? new Response(416, Headers.of("Content-Range", within), Bytes.empty())
                : new Response(
                        206,
                        ofPart(headers, within),
                        Bytes.of(List.of(whole.slice(whole.position() + (int) range.start(), (int) range.length()))));
    }
}
