package dev.gangway.backend.message;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes a back end's response fit to pass on: without what belongs to one hop, and with its text not compressed. */
public final class ForwardedResponse {
    private static final List<String> NOT_PASSED = List.of(
            "Connection",
            "Content-Length",
            "Keep-Alive",
            "Proxy-Authenticate",
            "Proxy-Authentication-Info",
            "Proxy-Authorization",
            "Proxy-Connection",
            "TE",
            "Trailer",
            "Transfer-Encoding",
            "Upgrade");

    private static final Pattern MAY_BE_TEXT =
            Pattern.compile("|text/.*|.*[/+](xml|json)|application/(x-)?javascript|multipart/byteranges");

    private ForwardedResponse() {}

    /** Its headers in their order, less those of one hop. */
    public static Headers headers(List<Header> sent) {
        String connection = "";

        for (Header header : sent) {
            if (header.is("Connection")) {
                connection = connection.isEmpty() ? header.value() : connection + "," + header.value();
            }
        }
        Set<String> named = HopByHop.namedBy(connection);
        List<Header> passed = new ArrayList<>(sent.size());
        for (Header header : sent) {
            if (!named.contains(header.name()) && isPassed(header)) {
                passed.add(header);
            }
        }
        Headers headers = new Headers(passed);
        // Otherwise nginx holds the events back.
        return isEventStream(sent) && headers.first("X-Accel-Buffering").isEmpty()
                ? headers.with("X-Accel-Buffering", "no")
                : headers;
    }

    public static boolean isEventStream(List<Header> headers) {
        for (Header header : headers) {
            if (header.is("Content-Type")) {
                return MediaTypes.essence(header.value()).equals("text/event-stream");
            }
        }
        return false;
    }

    private static boolean isPassed(Header header) {
        for (String name : NOT_PASSED) {
            if (header.is(name)) {
                return false;
            }
        }
        return true;
    }

    /** Whether it is in gzip, and is text or may be: a response with no type, or with several ranges, does not say. */
    public static boolean isGzipText(Response response) {
        List<String> codings = response.headers().all("Content-Encoding");
        return codings.size() == 1
                && (codings.get(0).equalsIgnoreCase("gzip") || codings.get(0).equalsIgnoreCase("x-gzip"))
                && MAY_BE_TEXT
                        .matcher(MediaTypes.essence(
                                response.headers().first("Content-Type").orElse("")))
                        .matches();
    }

    /** The headers for its inflated body. What describes the compressed bytes goes, and the ETag becomes weak. */
    public static Headers inflated(Headers headers) {
        return new Headers(headers.list().stream()
                .filter(header -> Stream.of(
                                "Content-Encoding", "Accept-Ranges", "Content-MD5", "Content-Digest", "Repr-Digest")
                        .noneMatch(header::is))
                .map(header -> header.is("ETag") && header.value().startsWith("\"")
                        ? new Header(header.name(), "W/" + header.value())
                        : header)
                .toList());
    }

    /** The body of a response to HEAD: it has a length, and nothing to read. */
    public static Body absentBody(long length) {
        return Bodies.prepend(Body.end(), Bytes.empty(), length);
    }
}
