package dev.gangway.api.web;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Percent;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** What answers {@code files} routes, for another kind of route that has static files too. */
@ProviderType
public interface FileServer {
    /**
     * The response for the file that {@code rest} names under the folder. It blocks.
     *
     * @param rest octets: empty, or a normalised path
     * @throws Failure if there is no such file, or it may not be served
     */
    Response serve(Request request, Tree tree, String rest);

    /** A folder's URL ends in a slash, so that links relative to it work. Only 308 keeps a request's body. */
    static Response redirectToFolder(Request request) {
        RequestTarget folder =
                new RequestTarget(Percent.encodePath(request.path()) + "/", Percent.encodeUnsafe(request.query()));
        return new Response(
                request.isGetOrHead() ? 301 : 308, Headers.of("Location", folder.toString()), Bytes.empty());
    }

    /**
     * The files that may be served.
     *
     * @param linked other folders that links may lead into
     */
    record Tree(Path folder, List<Path> linked, Guard guard) {}

    /** Has the last word on a regular file, by throwing a {@link Failure}. */
    interface Guard {
        /** {@code file} is as the URL spells it, and {@code real} has its links resolved. */
        void check(Path file, Path real) throws IOException;
    }
}
