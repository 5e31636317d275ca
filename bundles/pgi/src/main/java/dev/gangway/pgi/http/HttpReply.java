package dev.gangway.pgi.http;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.status.Trace;
import dev.gangway.api.web.ByteRange;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Validators;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The response to a visitor whose URL has no ESI. A condition or a range is judged here, since the source may not have seen it. */
public final class HttpReply {
    private HttpReply() {}

    public static Response of(Request request, HttpResult result) {
        Output output = result.output();
        OutputHead head = output.head();
        Headers headers = headers(result, request.loop().nanoTime());
        Body body = output instanceof Output.Whole whole
                ? Bytes.of(List.of(whole.bytes().slice()))
                : ((Output.Streamed) output).body();
        if (head.allowsConditions()
                && Validators.isConditional(request)
                && Validators.of(headers).isUnchanged(request)) {
            body.close();
            return Response.notModified(headers);
        } else if (head.allowsConditions()
                && output instanceof Output.Whole whole
                && request.method().equals("GET")
                && !request.variable("HTTP_RANGE").isEmpty()
                && Validators.of(headers).allowsRange(request)) {
            Optional<ByteRange> range = ByteRange.parse(request.variable("HTTP_RANGE"), body.length());
            if (range.isPresent()) {
                return part(headers, whole.bytes().slice(), range.get());
            }
        }
        return new Response(head.status(), head.reason(), headers, body);
    }

    private static Headers headers(HttpResult result, long now) {
        OutputHead head = result.output().head();
        boolean aged = result.isStored() && result.verdict() != Trace.Verdict.STORED;
        List<Header> headers = new ArrayList<>(head.http().visible().list());
        if (aged) {
            headers.removeIf(header -> header.is("Age"));
            headers.add(new Header(
                    "Age",
                    Long.toString(head.http().rules().age() + head.age(now).toSeconds())));
        }
        headers.add(new Header("Cache-Status", result.cacheStatus()));
        return new Headers(headers);
    }

    private static Response part(Headers headers, ByteBuffer whole, ByteRange range) {
        String within = range.within(whole.remaining());
        return range.length() == 0
                ? new Response(416, Headers.of("Content-Range", within), Bytes.empty())
                : new Response(
                        206,
                        headers.without("Content-Range").with("Content-Range", within),
                        Bytes.of(List.of(whole.slice(whole.position() + (int) range.start(), (int) range.length()))));
    }
}
