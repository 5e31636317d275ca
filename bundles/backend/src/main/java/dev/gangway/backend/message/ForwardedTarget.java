package dev.gangway.backend.message;

import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;
import dev.gangway.internal.web.LenientPath;

/**
 * The path and query that a back end is asked for. Servers read some spellings of a path in their own way, and none of those
 * may lead a back end to another place than the one that Gangway has routed.
 */
public final class ForwardedTarget {
    private ForwardedTarget() {}

    /**
     * Escapes what cannot stand in a request line, and what URL parsers take for more than a character of the path. Those that follow
     * the WHATWG, as Node's does, read a backslash as a slash, and what follows two opening slashes as a host.
     */
    static String spell(String target) {
        RequestTarget parts = RequestTarget.parse(Percent.encodeUnsafe(target));
        String path = parts.path().replace("\\", "%5C").replace("#", "%23");
        return new RequestTarget(path.startsWith("//") ? path.replaceFirst("/+", "/") : path, parts.query()).toString();
    }

    /**
     * Checks a decoded path that is to be sent to an HTTP server.
     *
     * @throws Failure 400, if it has a dot segment in disguise, such as {@code /..;/}
     */
    public static void checkForHttp(String path) {
        if (UrlPath.hasDotSegment(LenientPath.of(path))) {
            throw new Failure(
                    400,
                    "the path has . or .. beside a semicolon or a backslash, which a back end could follow out of its route");
        }
    }
}
