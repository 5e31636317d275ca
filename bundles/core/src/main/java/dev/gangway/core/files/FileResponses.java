package dev.gangway.core.files;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.FileBody;
import dev.gangway.api.web.ByteRange;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Validators;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;

/** Makes the response for a file that has been found, and may be served. */
public final class FileResponses {
    private FileResponses() {}

    /** Answers a GET or a HEAD, with its conditions and its range. It blocks. */
    public static Response send(Disk disk, Request request, Path file, BasicFileAttributes facts, String type)
            throws IOException {
        Validators validators = Validators.of(facts);
        Headers headers = validators.headers();
        if (validators.failsPrecondition(request)) {
            return Response.error(412);
        }
        if (validators.isUnchanged(request)) {
            return new Response(304, headers, Bytes.empty());
        }
        headers = headers.with("Content-Type", type).with("Accept-Ranges", "bytes");
        long size = facts.size();
        Optional<ByteRange> asked = validators.allowsRange(request)
                ? ByteRange.parse(request.variable("HTTP_RANGE"), size)
                : Optional.empty();
        if (asked.isEmpty()) {
            return new Response(200, headers, FileBody.open(disk, file, 0, size));
        }
        ByteRange range = asked.get();
        if (range.length() == 0) {
            return new Response(416, Headers.of("Content-Range", range.within(size)), Bytes.empty());
        }
        return new Response(
                206,
                headers.with("Content-Range", range.within(size)),
                FileBody.open(disk, file, range.start(), range.length()));
    }

    public static Response wrongMethod() {
        Response refusal = Response.error(405);
        return refusal.withHeaders(refusal.headers().with("Allow", "GET, HEAD"));
    }

    /** Returns the Content-Type that a file's name suggests. */
    public static String type(Path file) {
        String type = MediaTypes.ofName(String.valueOf(file.getFileName())).orElse(MediaTypes.BINARY);
        // HTML names its own encoding, and a header would overrule it.
        return type.startsWith("text/") && !type.equals("text/html") ? type + "; charset=utf-8" : type;
    }
}
