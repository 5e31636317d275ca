package dev.gangway.api.web;

import dev.gangway.api.text.Percent;
import java.util.ArrayDeque;
import java.util.Deque;

/** The paths that requests are routed by. */
public final class UrlPath {
    private UrlPath() {}

    /**
     * Merges repeated slashes and resolves dot segments in a decoded path. A last slash stays.
     *
     * @throws Failure 400, if the path is not absolute, holds a NUL or climbs above the root
     */
    public static String normalise(String path) {
        if (!path.startsWith("/") || path.indexOf(0) >= 0) {
            throw new Failure(400, "the path does not start with a slash, or holds a NUL");
        }
        return path.contains("//") || path.contains("/.") ? resolve(path, true) : path;
    }

    /** The same for a link, which as in a URL stops at the root instead of climbing above it. */
    public static String resolve(String path) {
        return resolve(path, false);
    }

    /** Whether a decoded path has a {@code .} or {@code ..} segment. */
    public static boolean hasDotSegment(String path) {
        return path.contains("/.")
                && (path.contains("/./") || path.contains("/../") || path.endsWith("/.") || path.endsWith("/.."));
    }

    /**
     * How to ask another server for {@code path}: as it was {@code spelled}, unless that names another path, or has dot segments
     * which the other server might resolve otherwise than the router has.
     */
    public static String spelling(String path, String spelled) {
        if (spelled.equals(path) && path.indexOf('%') < 0) {
            return path;
        }
        String decoded = Percent.decode(spelled);
        boolean faithful = spelled.startsWith("/")
                && !hasDotSegment(decoded)
                && resolve(decoded).equals(path);
        return faithful ? spelled : Percent.encodePath(path);
    }

    private static String resolve(String path, boolean strict) {
        Deque<String> kept = new ArrayDeque<>();
        boolean folder = false;
        for (String segment : path.split("/", -1)) {
            folder = segment.isEmpty() || segment.equals(".") || segment.equals("..");
            if (!folder) {
                kept.addLast(segment);
            } else if (segment.equals("..") && kept.pollLast() == null && strict) {
                throw new Failure(400, "the path climbs above the root");
            }
        }
        return "/" + String.join("/", kept) + (folder && !kept.isEmpty() ? "/" : "");
    }
}
